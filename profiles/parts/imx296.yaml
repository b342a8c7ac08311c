version: 1
description: Sony IMX296, 1.6 megapixels with a global shutter, on one CSI-2 lane (Raspberry Pi Global Shutter Camera)
kind: sensor

format: SBGGR10_1X10/1456x1088 colorspace:raw xfer:none quantization:full-range
codes: [SBGGR10_1X10]
native_size: 1456x1088
active_area: (0,0)/1456x1088

pixel_rate: 118_800_000
min_vblank: 30
exposure_margin: 0
modes:
  - {size: 1456x1088, line_length: 1760, frame_length: 1118, max_frame_length: 1048575}
  - {size: 728x544, line_length: 1032, frame_length: 574, max_frame_length: 1048031}

free_crop: {min: 80x4, step: 4x4}
keep_rate_range: true
lacks: [events]
on_format: {blanking: none, exposure_limit: none}
on_vblank: {exposure_limit: none}
log_status: false
sets_while_streaming: true

black_level: 3840
gain_model: {step_db: 0.1}
delays: {exposure: 2, gain: 2, blanking: 2}

controls:
  exposure: {max: 1048575, default: 1104}
  analogue_gain: {min: 0, max: 480, default: 0}
  pixel_rate: {min: 112_200_000, max: 119_800_000}
  test_pattern:
    menu: [Disabled, Multiple Pixels, Sequence 1, Sequence 2, Gradient, Row, Column, Cross, Stripe, Checks]
  horizontal_flip: null
  vertical_flip: null
  link_frequency: null
  digital_gain: null
