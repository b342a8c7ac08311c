version: 1
description: Sony IMX283, 20 megapixels, on four CSI-2 lanes
kind: sensor

format: SRGGB12_1X12/5472x3648 colorspace:raw xfer:none ycbcr:601 quantization:full-range
codes: [SRGGB12_1X12, SRGGB10_1X10]
native_size: 5592x3710
active_area: (108,40)/5472x3648

pixel_rate: 480_000_000
link_frequency: 720_000_000
max_frame_length: 65535
exposure_margin: 11
min_exposure: 4
modes:
  - {size: 5472x3648, codes: SRGGB12_1X12, line_length: 6000, min_line_length: 5914, max_line_length: 436900, frame_length: 4000, min_vblank: 145}
  - {size: 5472x3648, codes: SRGGB10_1X10, line_length: 6000, min_line_length: 5960, max_line_length: 524280, frame_length: 3840, min_vblank: 145, exposure_margin: 10}
  - {size: 2736x1824, codes: SRGGB12_1X12, line_length: 2812, min_line_length: 2806, max_line_length: 437812, frame_length: 3840, min_vblank: 2016, exposure_margin: 12}
  - {size: 1824x1216, crop: "(108,40)/5472x3648", codes: SRGGB12_1X12, line_length: 1900, min_line_length: 1894, max_line_length: 436900, frame_length: 4200, min_vblank: 2984, exposure_margin: 16}

last_mode_wins: true
bayer_flip: never
lacks: [set_selection]
on_format: {exposure_limit: previous_mode}
on_vblank: {exposure_default: value}
log_status: false
sets_while_streaming: true

black_level: 3200
gain_model: {c0: 2048, m1: -1, c1: 2048}
delays: {exposure: 2, gain: 1, blanking: 2}

controls:
  exposure: {min: 52, max: 49865, default: 1000}
  analogue_gain: {min: 0, max: 1957, default: 0}
  test_pattern:
    menu: [Disabled, All 000h, All FFFh, All 555h, All AAAh, Horizontal color bars, Vertical color bars]
  digital_gain: {min: 0, max: 3, default: 0}
  horizontal_flip: null
  vertical_flip: {grabbed: false}
