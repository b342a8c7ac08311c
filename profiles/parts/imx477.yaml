version: 1
description: Sony IMX477, 12 megapixels, on two CSI-2 lanes (Raspberry Pi High Quality Camera)
kind: sensor

codes: [SRGGB12_1X12, SRGGB10_1X10]
format: SRGGB12_1X12/4056x3040 colorspace:raw xfer:none ycbcr:601 quantization:full-range
native_size: 4072x3176
active_area: (8,16)/4056x3040

pixel_rate: 840_000_000
link_frequency: 450_000_000
max_line_length: 65520
max_frame_length: 8_384_000 # 65500 lines, times the long exposure factor of 128
exposure_margin: 22
modes:
  - {size: 4056x3040, codes: SRGGB12_1X12, line_length: 24000, frame_length: 3500, min_vblank: 460}
  - {size: 2028x1520, codes: SRGGB12_1X12, line_length: 12740, frame_length: 2197, min_vblank: 128}
  - {size: 2028x1080, codes: SRGGB12_1X12, line_length: 12740, frame_length: 2197, min_vblank: 238}
  - {size: 1332x990, codes: SRGGB10_1X10, line_length: 6664, frame_length: 1050, min_vblank: 60, crop: "(704,544)/2664x1980"}

last_mode_wins: true
lacks: [set_selection]
sets_while_streaming: true
log_status: false

embedded_data: {lines: 2, temperature: 30}
black_level: 4096
gain_model: {c0: 1024, m1: -1, c1: 1024}
delays: {exposure: 2, gain: 2, blanking: 3}

# What Raspberry Pi's tuning for this sensor expects, from a lens without shading.
colour_response:
  - {kelvin: 2850, red: 0.424, blue: 0.392}
  - {kelvin: 3580, red: 0.372, blue: 0.512}
  - {kelvin: 4559, red: 0.299, blue: 0.651}
  - {kelvin: 5881, red: 0.277, blue: 0.687}
  - {kelvin: 7600, red: 0.223, blue: 0.769}
colour_matrix: [2.15, -0.98, -0.17, -0.38, 2.15, -0.77, -0.1, -0.54, 1.64]

controls:
  exposure: {min: 4, default: 1600}
  analogue_gain: {min: 0, max: 978, default: 0}
  digital_gain: {min: 256, max: 65535, default: 256}
  test_pattern:
    menu: [Disabled, Color Bars, Solid Color, Grey Color Bars, PN9]
  red_pixel_value: &colour {max: 4095, default: 4095}
  green_red_pixel_value: *colour
  blue_pixel_value: *colour
  green_blue_pixel_value: *colour
