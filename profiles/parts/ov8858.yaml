version: 1
description: OmniVision OV8858, 8 megapixels, on two CSI-2 lanes
kind: sensor

format: SBGGR10_1X10/3264x2448
codes: [SBGGR10_1X10]
without: [crop, crop_default, crop_bounds, native_size]

pixel_rate: 144_000_000
link_frequency: 360_000_000
max_frame_length: 32767
exposure_margin: 4
modes:
  - {size: 3264x2448, line_length: 3880, frame_length: 2472, min_vblank: 24}
  - {size: 1632x1224, line_length: 3856, frame_length: 1244, min_vblank: 20}

last_mode_wins: true
colours: kept
keep_rate_range: true
on_format: {blanking: keep, exposure_limit: none}
on_vblank: {exposure_default: constant}
log_status: false
sets_while_streaming: true

black_level: 4096 # libcamera's guess
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {min: 4, default: 2464}
  analogue_gain: {min: 0, max: 2047, default: 128}
  pixel_rate: {min: 0}
  test_pattern:
    menu: [
      Disabled, Vertical Color Bar Type 1, Vertical Color Bar Type 2, Vertical Color Bar Type 3,
      Vertical Color Bar Type 4]
  digital_gain: {min: 0, max: 16383, default: 512}
  horizontal_flip: null
  vertical_flip: null
