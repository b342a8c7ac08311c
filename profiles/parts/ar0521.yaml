version: 1
description: onsemi AR0521, 5 megapixels of any size, on four CSI-2 lanes
kind: sensor

format: SGRBG8_1X8/2592x1944 colorspace:srgb quantization:full-range
codes: [SGRBG8_1X8]
size: {min: 8x8, max: 2592x1944, step: 4x4}

pixel_rate: 184_000_000
link_frequency: 184_000_000
max_line_length: 65532
min_hblank: 572
min_vblank: 38
max_frame_length: 65535
exposure_margin: 4

round_up: true
colours: fixed
keep_rate_range: true
lacks: [events]
on_format: {exposure_default: constant}
on_vblank: {exposure_limit: none}
sets_while_streaming: true

black_level: 4096 # libcamera's guess
nominal_exposure: 1000 # the default is dark
gain_model: {fine_bits: 4}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  red_balance: {min: -512, max: 511}
  blue_balance: {min: -512, max: 511}
  exposure: {min: 0, default: 112}
  gain: {max: 511}
  vertical_blanking: {step: 2}
  analogue_gain: {min: 0, max: 63, default: 0}
  pixel_rate: {min: 168_000_000, max: 414_000_000}
  test_pattern: {menu: [Disabled, Solid color, Color bars, Faded color bars]}
  horizontal_flip: null
  vertical_flip: null
  camera_orientation: null
  camera_sensor_rotation: null
  digital_gain: null
