version: 1
description: Sony IMX708, 12 megapixels with autofocus, on two CSI-2 lanes (Raspberry Pi Camera Module 3)
kind: sensor

# The figures are those of Raspberry Pi's driver, whose HDR mode is left out.
codes: [SRGGB10_1X10]
format: SRGGB10_1X10/4608x2592 colorspace:raw xfer:none ycbcr:601 quantization:full-range
native_size: 4640x2658
active_area: (16,24)/4608x2592

link_frequency: 450_000_000
max_frame_length: 8_388_480 # 65535 lines, times the long exposure factor of 128
exposure_margin: 48
modes:
  - {size: 4608x2592, pixel_rate: 595_200_000, line_length: 15648, frame_length: 2650, min_vblank: 58}
  - {size: 2304x1296, pixel_rate: 585_600_000, line_length: 7824, frame_length: 2494, min_vblank: 40}
  - {size: 1536x864, pixel_rate: 566_400_000, line_length: 5216, frame_length: 3619, min_vblank: 40}

last_mode_wins: true
lacks: [set_selection]
sets_while_streaming: true
log_status: false

lens: {name: dw9807, best_focus: 480, controls: {focus_absolute: {default: 480}}}
embedded_data: {lines: 2, bytes: 28800, temperature: 30}
black_level: 4096
nominal_exposure: 600
gain_model: {c0: 1024, m1: -1, c1: 1024}
delays: {exposure: 2, gain: 2, blanking: 3}

# What Raspberry Pi's tuning for this sensor expects, from a lens without shading.
colour_response:
  - {kelvin: 2964, red: 0.671, blue: 0.318}
  - {kelvin: 3610, red: 0.553, blue: 0.44}
  - {kelvin: 4640, red: 0.469, blue: 0.537}
  - {kelvin: 5910, red: 0.403, blue: 0.617}
  - {kelvin: 7590, red: 0.35, blue: 0.685}
colour_matrix: [1.53, -0.35, -0.18, -0.28, 1.67, -0.39, 0.02, -0.57, 1.56]

controls:
  exposure: {min: 8, default: 1600}
  analogue_gain: {min: 112, max: 960, default: 112}
  digital_gain: {min: 256, max: 65535, default: 256}
  test_pattern:
    menu: [Disabled, Color Bars, Solid Color, Grey Color Bars, PN9]
  red_pixel_value: &colour {max: 4095, default: 4095}
  green_red_pixel_value: *colour
  blue_pixel_value: *colour
  green_blue_pixel_value: *colour
