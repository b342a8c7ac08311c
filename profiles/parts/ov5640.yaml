version: 1
description: OmniVision OV5640, 5 megapixels with its own ISP, on two CSI-2 lanes
kind: sensor

format: UYVY8_1X16/640x480 colorspace:srgb xfer:srgb ycbcr:601 quantization:full-range
codes: [
  JPEG_1X8, UYVY8_1X16, YUYV8_1X16, RGB565_1X16, BGR888_1X24, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8]
native_size: 2624x1964
active_area: (16,14)/2592x1944
crop_bounds: (0,0)/2624x1964

min_vblank: 24
max_frame_length: 3375
exposure_margin: 4
link_frequencies: [
  992_000_000, 888_000_000, 768_000_000, 744_000_000, 672_000_000, 672_000_000, 592_000_000, 592_000_000, 576_000_000,
  576_000_000, 496_000_000, 496_000_000, 384_000_000, 384_000_000, 384_000_000, 336_000_000, 296_000_000, 288_000_000,
  248_000_000, 192_000_000, 192_000_000, 192_000_000, 96_000_000]
intervals: [1/30, 1/15]
modes:
  - &m160x120 {size: 160x120, crop: "(16,14)/2592x1944", codes: [UYVY8_1X16, YUYV8_1X16, RGB565_1X16], pixel_rate: 48_000_000, link_frequency: 192_000_000, line_length: 1600, frame_length: 998}
  - &m176x144 {<<: *m160x120, size: 176x144}
  - &m320x240 {<<: *m160x120, size: 320x240, frame_length: 1000}
  - &m640x480 {<<: *m160x120, size: 640x480, frame_length: 1000, intervals: [1/30, 1/15, 1/60]}
  - &m720x480 {<<: *m160x120, size: 720x480, pixel_rate: 96_000_000, link_frequency: 384_000_000, line_length: 1896, frame_length: 1686}
  - &m720x576 {<<: *m160x120, size: 720x576, pixel_rate: 96_000_000, link_frequency: 384_000_000, line_length: 1896, frame_length: 1686}
  - &m1024x768 {<<: *m160x120, size: 1024x768, crop: "(0,4)/2624x1944", pixel_rate: 96_000_000, link_frequency: 384_000_000, line_length: 1896, frame_length: 1686}
  - &m1280x720 {<<: *m160x120, size: 1280x720, crop: "(0,250)/2624x1456", pixel_rate: 62_000_000, link_frequency: 248_000_000, frame_length: 1280}
  - &m1920x1080 {<<: *m160x120, size: 1920x1080, crop: "(336,434)/1952x1088", pixel_rate: 74_000_000, link_frequency: 296_000_000, line_length: 2234, frame_length: 1104}
  - &m2592x1944 {<<: *m160x120, size: 2592x1944, crop: "(0,0)/2624x1952", pixel_rate: 84_000_000, link_frequency: 336_000_000, line_length: 2844, frame_length: 1968, intervals: 1/15}
  # JPEG differs in its colour space.
  - {<<: *m160x120, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m176x144, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m320x240, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m640x480, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m720x480, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m720x576, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m1024x768, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m1280x720, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m1920x1080, codes: JPEG_1X8, colorspace: jpeg}
  - {<<: *m2592x1944, codes: JPEG_1X8, colorspace: jpeg}
  # The clocks depend on the bits of a pixel.
  - {<<: *m160x120, codes: BGR888_1X24, link_frequency: 288_000_000}
  - {<<: *m176x144, codes: BGR888_1X24, link_frequency: 288_000_000}
  - {<<: *m320x240, codes: BGR888_1X24, link_frequency: 288_000_000}
  - {<<: *m640x480, codes: BGR888_1X24, link_frequency: 288_000_000}
  - {<<: *m720x480, codes: BGR888_1X24, pixel_rate: 48_000_000, link_frequency: 288_000_000}
  - {<<: *m720x576, codes: BGR888_1X24, pixel_rate: 48_000_000, link_frequency: 288_000_000}
  - {<<: *m1024x768, codes: BGR888_1X24, pixel_rate: 48_000_000, link_frequency: 288_000_000}
  - {<<: *m1280x720, codes: &bayer [SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8], pixel_rate: 124_000_000}
  - {<<: *m1920x1080, codes: *bayer, pixel_rate: 148_000_000}
  - {<<: *m2592x1944, codes: *bayer, pixel_rate: 168_000_000}

last_mode_wins: true
unknown_code: first
keep_rate_range: true
lacks: [set_selection]
on_vblank: {exposure_default: vblank}

black_level: 1024
nominal_exposure: 500
gain_model: {m0: 1, c1: 16}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  contrast: {max: 255}
  saturation: {max: 255, default: 64}
  hue: {max: 359}
  white_balance_automatic:
    default: 1
    auto: {controls: [red_balance, blue_balance]}
  red_balance: {max: 4095}
  blue_balance: {max: 4095}
  # These values stand for what the sensor has chosen by itself; the idle driver reads 0.
  exposure: {min: 0, max: 65535, default: 0, value: 500}
  gain_automatic:
    default: 1
    auto: {controls: [analogue_gain], volatile: true}
  power_line_frequency: {max: 3, default: 1}
  auto_exposure:
    max: 1
    auto: {controls: [exposure], manual: 1, volatile: true}
  analogue_gain: {min: 0, max: 1023, default: 0, value: 16}
  link_frequency: {default: 13, value: 13}
  pixel_rate: {max: 168_000_000}
  test_pattern:
    menu: [Disabled, Color bars, Color bars w/ rolling bar, Color squares, Color squares w/ rolling bar]
  digital_gain: null
