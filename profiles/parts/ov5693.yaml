version: 1
description: OmniVision OV5693, 5 megapixels, on two CSI-2 lanes (Microsoft Surface)
kind: sensor

format: SBGGR10_1X10/2592x1944
codes: [SBGGR10_1X10]
native_size: 2624x1956
active_area: (16,6)/2592x1944

pixel_rate: 167_680_000
link_frequency: 419_200_000
line_length: 2688
min_vblank: 4
max_frame_length: 65535
exposure_margin: 8
modes:
  - {size: 2592x1944, frame_length: 2078}
  - {size: 1296x972, frame_length: 1038}

free_crop: {min: 2x2, step: 2x2, bins_any: true, rate_step: 30}
measured_interval: true
keep_rate_range: true
lacks: [events, set_interval]
on_format: {exposure_default: value}
on_vblank: {exposure_default: value}
log_status: false
sets_while_streaming: true

black_level: 1024
gain_model: {m0: 1, c1: 16}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {default: 2070}
  horizontal_flip: {clear_flags: modify-layout}
  vertical_flip: {clear_flags: modify-layout}
  analogue_gain: {min: 1, max: 127, default: 8}
  pixel_rate: {min: 0}
  test_pattern: {menu: [Disabled, Random Data, Colour Bars, Colour Bars with Rolling Bar]}
  digital_gain: {min: 1, default: 1024}
