version: 1
description: OmniVision OV13858, 13 megapixels, on four CSI-2 lanes
kind: sensor

format: SGRBG10_1X10/4224x3136
codes: [SGRBG10_1X10]
without: [crop, crop_default, crop_bounds, native_size]

max_frame_length: 32767
exposure_margin: 8
link_frequencies: [540_000_000, 270_000_000]
modes:
  - {size: 4224x3136, pixel_rate: 432_000_000, link_frequency: 540_000_000, line_length: 4488, frame_length: 3214, min_vblank: 78}
  - {size: 2112x1568, pixel_rate: 216_000_000, link_frequency: 270_000_000, line_length: 2244, frame_length: 3214, min_vblank: 40}
  - {size: 2112x1188, pixel_rate: 216_000_000, link_frequency: 270_000_000, line_length: 2244, frame_length: 3214, min_vblank: 420}
  - {size: 1056x784, pixel_rate: 216_000_000, link_frequency: 270_000_000, line_length: 2244, frame_length: 3214, min_vblank: 20}

last_mode_wins: true
colours: kept_in_try
keep_rate_range: true
on_format: {exposure_limit: none}
on_vblank: {exposure_default: longest}
sets_while_streaming: true

black_level: 4096 # libcamera's guess
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {min: 4, default: 1600}
  analogue_gain: {min: 0, max: 8191, default: 128}
  pixel_rate: {min: 216_000_000}
  test_pattern:
    menu: [
      Disabled, Vertical Color Bar Type 1, Vertical Color Bar Type 2, Vertical Color Bar Type 3,
      Vertical Color Bar Type 4]
  digital_gain: {min: 0, max: 16384, default: 1024}
  horizontal_flip: null
  vertical_flip: null
