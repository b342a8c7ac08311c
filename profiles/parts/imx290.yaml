version: 1
description: Sony IMX290, 2 megapixels, on four CSI-2 lanes
kind: sensor

format: SRGGB10_1X10/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
codes: [SRGGB10_1X10, SRGGB12_1X12]
native_size: 1945x1097
active_area: (12,8)/1920x1080
crop_bounds: (0,0)/1945x1097

pixel_rate: 148_500_000
max_line_length: 65535
max_frame_length: 262143
exposure_margin: 2
link_frequencies: [222_750_000, 148_500_000]
modes:
  - {size: 1920x1080, link_frequency: 222_750_000, line_length: 2200, frame_length: 1125, min_vblank: 45}
  - {size: 1280x720, link_frequency: 148_500_000, line_length: 3300, frame_length: 750, min_vblank: 30}

last_mode_wins: true
flip_shifts_crop: true
lacks: [set_selection]
on_format: {blanking: keep, exposure_limit: current_frame, exposure_default: longest}
on_vblank: {exposure_default: longest}
log_status: false
sets_while_streaming: true

black_level: 3840
gain_model: {step_db: 0.3}
delays: {exposure: 2, gain: 2, blanking: 2}

controls:
  exposure: {default: 1123}
  horizontal_flip: {clear_flags: modify-layout, grabbed: true}
  vertical_flip: {clear_flags: modify-layout, grabbed: true}
  analogue_gain: {min: 0, max: 100, default: 0}
  test_pattern:
    menu: [
      Disabled, Sequence Pattern 1, Horizontal Color-bar Chart, Vertical Color-bar Chart, Sequence Pattern 2,
      Gradation Pattern 1, Gradation Pattern 2, 000/555h Toggle Pattern]
  digital_gain: null
