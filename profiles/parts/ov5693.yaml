version: 1
description: OmniVision OV5693, 5 megapixels, on two CSI-2 lanes (Microsoft Surface)
kind: sensor

codes: SBGGR10_1X10
native_size: 2624x1956
active_area: (16,6)/2592x1944

pixel_rate: 167_680_000
link_frequency: 419_200_000
line_length: 2688
min_vblank: 4
exposure_margin: 8
modes:
  - {size: 2592x1944, frame_length: 2078}
  - {size: 1296x972, frame_length: 1038}

black_level: 1024
gain_model: {m0: 1, c1: 16}

controls:
  exposure: {min: 1, default: 2070}
  analogue_gain: {min: 1, max: 127, default: 8}
  digital_gain: {min: 1, max: 4095, default: 1024}
  # The flips leave the Bayer order as it is.
  horizontal_flip: {clear_flags: modify-layout}
  vertical_flip: {clear_flags: modify-layout}
  test_pattern:
    menu: [Disabled, Random Data, Colour Bars, Colour Bars with Rolling Bar]
