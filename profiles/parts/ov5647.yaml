version: 1
description: OmniVision OV5647, 5 megapixels, on two CSI-2 lanes (Raspberry Pi Camera Module 1)
kind: sensor

format: SBGGR10_1X10/640x480 colorspace:raw
codes: [SBGGR10_1X10]
native_size: 2624x1956
active_area: (16,6)/2592x1944

min_vblank: 24
max_frame_length: 32767
exposure_margin: 4
default_exposure: 1000
modes:
  - {size: 2592x1944, pixel_rate: 87_500_000, line_length: 2844, frame_length: 1968}
  - {size: 1920x1080, crop: "(364,440)/1928x1080", pixel_rate: 81_666_700, line_length: 2416, frame_length: 1104}
  - {size: 1296x972, pixel_rate: 81_666_700, line_length: 1896, frame_length: 1435}
  - {size: 640x480, crop: "(32,6)/2560x1920", pixel_rate: 58_333_000, line_length: 1852, frame_length: 504}

last_mode_wins: true
lacks: [set_selection]
log_status: false
sets_while_streaming: true

black_level: 1024
nominal_exposure: 750
gain_model: {m0: 1, c1: 16}
delays: {exposure: 2, gain: 2, blanking: 2}

# What Raspberry Pi's tuning for this sensor expects, from a lens without shading.
colour_response:
  - {kelvin: 2873, red: 0.938, blue: 0.494}
  - {kelvin: 3606, red: 0.802, blue: 0.607}
  - {kelvin: 4700, red: 0.687, blue: 0.759}
  - {kelvin: 5890, red: 0.633, blue: 0.859}
  - {kelvin: 7600, red: 0.581, blue: 0.973}
colour_matrix: [2.01, -0.51, -0.5, -0.52, 2.01, -0.49, -0.1, -0.67, 1.77]

controls:
  white_balance_automatic: {}
  exposure: {min: 4, default: 500}
  gain_automatic: {}
  auto_exposure: {max: 1, default: 1}
  analogue_gain: {max: 1023, default: 32}
  test_pattern: {menu: [Disabled, Color Bars, Color Squares, Random Data]}
  horizontal_flip: null
  vertical_flip: null
  camera_orientation: null
  camera_sensor_rotation: null
  link_frequency: null
  digital_gain: null
