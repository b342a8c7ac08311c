version: 1
description: OmniVision OV4689, 4 megapixels, on four CSI-2 lanes
kind: sensor

format: SBGGR10_1X10/2688x1520
codes: [SBGGR10_1X10]
native_size: 2720x1536
active_area: (16,8)/2688x1520
crop_bounds: (0,0)/2720x1536
without: [native_size]

pixel_rate: 480_000_000
link_frequency: 504_000_000
line_length: 10296
max_line_length: 32767
min_vblank: 34
max_frame_length: 32767
exposure_margin: 4
modes:
  - {size: 2688x1520, min_line_length: 3432, frame_length: 1554}

lacks: [events, set_selection]
on_format: {blanking: reset_if_new}
log_status: false
sets_while_streaming: true

black_level: 1024
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  red_balance: {min: 1, max: 4095, default: 1024}
  blue_balance: {min: 1, max: 4095, default: 1024}
  exposure: {min: 4, default: 1536}
  horizontal_flip: {clear_flags: modify-layout}
  vertical_flip: {clear_flags: modify-layout}
  horizontal_blanking: {step: 4}
  analogue_gain: {min: 0, max: 2047, default: 128}
  pixel_rate: {min: 0}
  test_pattern:
    menu: [
      Disabled, Vertical Color Bar Type 1, Vertical Color Bar Type 2, Vertical Color Bar Type 3,
      Vertical Color Bar Type 4]
  digital_gain: {min: 1, max: 32767, default: 2048}
