version: 1
description: OmniVision OV5647, 5 megapixels, on two CSI-2 lanes (Raspberry Pi Camera Module 1)
kind: sensor

codes: SBGGR10_1X10
format: SBGGR10_1X10/640x480 colorspace:raw
native_size: 2624x1956
active_area: (16,6)/2592x1944

max_frame_length: 32767
min_vblank: 24
exposure_margin: 4
modes:
  - {size: 2592x1944, pixel_rate: 87_500_000, line_length: 2844, frame_length: 1968}
  - {size: 1920x1080, pixel_rate: 81_666_700, line_length: 2416, frame_length: 1104, crop: "(364,440)/1928x1080"}
  - {size: 1296x972, pixel_rate: 81_666_700, line_length: 1896, frame_length: 1435}
  - {size: 640x480, pixel_rate: 58_333_000, line_length: 1852, frame_length: 504, crop: "(32,6)/2560x1920"}

black_level: 1024
nominal_exposure: 750
gain_model: {m0: 1, c1: 16}
delays: {exposure: 2, gain: 2, blanking: 2}

controls:
  exposure: {min: 4, max: 1964, default: 1000}
  analogue_gain: {min: 16, max: 1023, default: 32}
  gain_automatic: {}
  white_balance_automatic: {}
  auto_exposure: {max: 1, default: 1}
  test_pattern:
    menu: [Disabled, Color Bars, Color Squares, Random Data]
  digital_gain: null
  link_frequency: null
  horizontal_flip: null
  vertical_flip: null
  camera_orientation: null
  camera_sensor_rotation: null
