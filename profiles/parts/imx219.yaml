version: 1
description: Sony IMX219, 8 megapixels, on two CSI-2 lanes (Raspberry Pi Camera Module 2)
kind: sensor

format: SRGGB10_1X10/3280x2464 colorspace:raw xfer:none ycbcr:601 quantization:full-range
codes: [SRGGB10_1X10, SRGGB8_1X8]
native_size: 3296x2480
active_area: (8,8)/3280x2464

pixel_rate: 182_400_000
link_frequency: 456_000_000
line_length: 3448
min_vblank: 32
max_frame_length: 65534
exposure_margin: 4
modes:
  - {size: 3280x2464, frame_length: 3526}
  - {size: 1920x1080, frame_length: 1763}
  - {size: 1640x1232, frame_length: 1763}
  - {size: 640x480, frame_length: 1763}

last_mode_wins: true
bayer_flip: next_format
lacks: [set_selection]
log_status: false
sets_while_streaming: true

black_level: 4096
nominal_exposure: 1300 # the default is a little bright, so auto-exposure has work to do
gain_model: {c0: 256, m1: -1, c1: 256}
delays: {exposure: 2, gain: 1, blanking: 2}

# What Raspberry Pi's tuning for this sensor expects, from a lens without shading.
colour_response:
  - {kelvin: 2860, red: 0.793, blue: 0.409}
  - {kelvin: 3603, red: 0.692, blue: 0.517}
  - {kelvin: 4650, red: 0.563, blue: 0.634}
  - {kelvin: 5858, red: 0.516, blue: 0.671}
  - {kelvin: 7580, red: 0.418, blue: 0.738}
colour_matrix: [2.18, -0.71, -0.47, -0.7, 2.76, -1.06, -0.25, -0.72, 1.97]

controls:
  exposure: {min: 4, default: 1600}
  analogue_gain: {min: 0, max: 232, default: 0}
  red_pixel_value: {max: 1023, default: 1023}
  green_red_pixel_value: {max: 1023, default: 1023}
  blue_pixel_value: {max: 1023, default: 1023}
  green_blue_pixel_value: {max: 1023, default: 1023}
  test_pattern: {menu: [Disabled, Color Bars, Solid Color, Grey Color Bars, PN9]}
