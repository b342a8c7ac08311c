version: 1
description: OmniVision OV5675, 5 megapixels, on two CSI-2 lanes
kind: sensor

format: SGRBG10_1X10/2592x1944
codes: [SGRBG10_1X10]
native_size: 2624x2000
active_area: (16,16)/2592x1944
crop_bounds: (0,0)/2624x2000
without: [native_size]

pixel_rate: 180_000_000
link_frequency: 450_000_000
line_length: 3000
max_frame_length: 32767
exposure_margin: 4
modes:
  - {size: 2592x1944, frame_length: 2020, min_vblank: 76}
  - {size: 1296x972, frame_length: 2020, min_vblank: 1048}

last_mode_wins: true
colours: kept_in_try
keep_rate_range: true
lacks: [events, set_selection]
on_vblank: {exposure_default: longest}
log_status: false
sets_while_streaming: true

black_level: 4096
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {min: 4, default: 2016}
  horizontal_flip: {clear_flags: modify-layout}
  vertical_flip: {clear_flags: modify-layout}
  analogue_gain: {min: 128, max: 2047, default: 128}
  pixel_rate: {min: 0}
  test_pattern:
    menu: [
      Disabled, Standard Color Bar, Top-Bottom Darker Color Bar, Right-Left Darker Color Bar,
      Bottom-Top Darker Color Bar]
  digital_gain: {min: 1024, default: 1024}
