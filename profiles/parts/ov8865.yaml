version: 1
description: OmniVision OV8865, 8 megapixels, on four CSI-2 lanes
kind: sensor

format: SBGGR10_1X10/3264x2448 colorspace:raw xfer:none ycbcr:601 quantization:full-range
codes: [SBGGR10_1X10]
native_size: 3296x2528
active_area: (16,40)/3264x2448

pixel_rate: 288_000_000
link_frequency: 360_000_000
min_vblank: 4
max_frame_length: 65535
exposure_margin: 8
modes:
  - {size: 3264x2448, line_length: 3888, frame_length: 2470}
  - {size: 3264x1836, line_length: 3888, frame_length: 2470}
  - {size: 1632x1224, crop: "(832,652)/1632x1224", line_length: 1923, frame_length: 1248}
  - {size: 800x600, crop: "(1248,964)/800x600", line_length: 1250, frame_length: 640}

last_mode_wins: true
fixed_crop: true
keep_rate_range: true
lacks: [events]
on_format: {blanking: keep, exposure_default: value}
on_vblank: {exposure_default: value}
log_status: false

black_level: 4096 # libcamera's guess
nominal_exposure: 600 # the default is dark
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  red_balance: {min: 1, max: 32767, default: 1024}
  blue_balance: {min: 1, max: 32767, default: 1024}
  exposure: {min: 2, max: 65535, default: 32}
  horizontal_flip: {clear_flags: modify-layout}
  vertical_flip: {clear_flags: modify-layout}
  analogue_gain: {min: 128, max: 2048, step: 128, default: 128}
  pixel_rate: {min: 1, max: 2_147_483_647, default: 1, value: 288_000_000}
  test_pattern:
    menu: [
      Disabled, Random data, Color bars, Color bars with rolling bar, Color squares,
      Color squares with rolling bar]
  digital_gain: null
