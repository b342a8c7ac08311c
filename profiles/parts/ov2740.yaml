version: 1
description: OmniVision OV2740, 2 megapixels, on two CSI-2 lanes
kind: sensor

format: SGRBG10_1X10/1932x1092
codes: [SGRBG10_1X10]
without: [crop, crop_default, crop_bounds, native_size]

pixel_rate: 144_000_000
link_frequency: 360_000_000
line_length: 2160
min_vblank: 28
max_frame_length: 32767
exposure_margin: 8
link_frequencies: [360_000_000, 180_000_000]
modes:
  - {size: 1932x1092, frame_length: 2186}

colours: kept
keep_rate_range: true
lacks: [events]
on_vblank: {exposure_default: longest}
log_status: false
sets_while_streaming: true

black_level: 4096 # libcamera's guess
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {min: 4, default: 2178}
  analogue_gain: {min: 128, max: 1983, default: 128}
  pixel_rate: {min: 0}
  test_pattern:
    menu: [
      Disabled, Color Bar, Top-Bottom Darker Color Bar, Right-Left Darker Color Bar,
      Bottom-Top Darker Color Bar]
  digital_gain: {min: 1024, default: 1024}
  horizontal_flip: null
  vertical_flip: null
  camera_orientation: null
  camera_sensor_rotation: null
