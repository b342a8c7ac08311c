version: 1
description: OmniVision OV5640, 5 megapixels with its own ISP, on two CSI-2 lanes
kind: sensor

codes: [UYVY8_1X16, YUYV8_1X16, RGB565_1X16, BGR888_1X24, SBGGR8_1X8]
format: UYVY8_1X16/640x480 colorspace:srgb xfer:srgb ycbcr:601 quantization:full-range
native_size: 2624x1964
active_area: &all (16,14)/2592x1944

max_frame_length: 3375
min_vblank: 24
exposure_margin: 4
intervals: [1/30, 1/15]
modes:
  - &small
    size: 160x120
    codes: [UYVY8_1X16, YUYV8_1X16, RGB565_1X16, BGR888_1X24]
    crop: *all
    pixel_rate: 48_000_000
    link_frequency: 192_000_000
    line_length: 1600
    frame_length: 998
  - {<<: *small, size: 176x144}
  - {<<: *small, size: 320x240, frame_length: 1000}
  - {<<: *small, size: 640x480, frame_length: 1000, intervals: [1/30, 1/15, 1/60]}
  - &medium {<<: *small, size: 720x480, pixel_rate: 96_000_000, link_frequency: 384_000_000, line_length: 1896, frame_length: 1686}
  - {<<: *medium, size: 720x576}
  - {<<: *medium, size: 1024x768}
  - &large
    size: 1280x720
    codes: [UYVY8_1X16, YUYV8_1X16, RGB565_1X16, SBGGR8_1X8]
    crop: (16,250)/2592x1456
    pixel_rate: 62_000_000
    link_frequency: 248_000_000
    line_length: 1600
    frame_length: 1280
  - {<<: *large, size: 1920x1080, crop: "(336,434)/1952x1088", pixel_rate: 74_000_000, link_frequency: 296_000_000, line_length: 2234, frame_length: 1104}
  - {<<: *large, size: 2592x1944, crop: *all, pixel_rate: 84_000_000, link_frequency: 336_000_000, line_length: 2844, frame_length: 1968, intervals: 1/15}

black_level: 1024
nominal_exposure: 500
gain_model: {m0: 1, c1: 16}

controls:
  auto_exposure: {max: 1, default: 0, auto: {controls: exposure, manual: 1, volatile: true}}
  exposure: {min: 0, default: 0, value: 500}
  gain_automatic: {default: true, auto: {controls: analogue_gain, volatile: true}}
  analogue_gain: {min: 0, max: 1023, default: 0, value: 16}
  white_balance_automatic: {default: true, auto: {controls: [red_balance, blue_balance]}}
  red_balance: {max: 4095}
  blue_balance: {max: 4095}
  contrast: {max: 255}
  saturation: {max: 255, default: 64}
  hue: {max: 359}
  power_line_frequency: {default: 1}
  test_pattern:
    menu: [Disabled, Color bars, Color bars w/ rolling bar, Color squares, Color squares w/ rolling bar]
  digital_gain: null
