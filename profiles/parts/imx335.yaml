version: 1
description: Sony IMX335, 5 megapixels, on four CSI-2 lanes
kind: sensor

format: SRGGB12_1X12/2592x1944 colorspace:raw xfer:none
codes: [SRGGB12_1X12, SRGGB10_1X10]
native_size: 2616x1964
active_area: (12,12)/2592x1944

pixel_rate: 396_000_000
link_frequency: 594_000_000
line_length: 2934
min_vblank: 2556
max_frame_length: 135004
exposure_margin: 9
modes:
  - {size: 2592x1944, frame_length: 4500}

unknown_code: current
fixed_crop: true
lacks: [events]
on_format: {blanking: keep, exposure_limit: current_frame}
log_status: false
sets_while_streaming: true

black_level: 3200
gain_model: {step_db: 0.3}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {default: 1608}
  analogue_gain: {min: 0, max: 100, default: 0}
  test_pattern:
    menu: [
      Disabled, All 000h, All FFFh, All 555h, All AAAh, Toggle 555/AAAh, Toggle AAA/555h, Toggle 000/555h,
      Toggle 555/000h, Toggle 000/FFFh, Toggle FFF/000h, Horizontal color bars, Vertical color bars]
  horizontal_flip: null
  vertical_flip: null
  digital_gain: null
