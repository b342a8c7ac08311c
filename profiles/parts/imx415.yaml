version: 1
description: Sony IMX415, 8 megapixels, on four CSI-2 lanes
kind: sensor

format: SGBRG10_1X10/3864x2192 colorspace:raw xfer:none
codes: [SGBRG10_1X10]
active_area: (0,0)/3864x2192
without: [native_size]

pixel_rate: 297_000_000
link_frequency: 445_500_000
line_length: 4400
min_vblank: 58
max_frame_length: 2250
exposure_margin: 8
link_frequencies: [297_000_000, 360_000_000, 445_500_000, 720_000_000, 742_500_000]
modes:
  - {size: 3864x2192, frame_length: 2250}

lacks: [subscriptions, set_selection]
log_status: false
sets_while_streaming: true

black_level: 3840
gain_model: {step_db: 0.3}
delays: {exposure: 2, gain: 2, blanking: 2}

controls:
  exposure: {min: 4, default: 2242}
  horizontal_flip: {clear_flags: modify-layout}
  vertical_flip: {clear_flags: modify-layout}
  vertical_blanking: {flags: read-only}
  analogue_gain: {min: 0, max: 100, default: 0}
  link_frequency: {default: 2}
  test_pattern:
    menu: [
      disabled, solid black, solid white, solid dark gray, solid light gray, stripes light/dark grey,
      stripes dark/light grey, stripes black/dark grey, stripes dark grey/black, stripes black/white,
      stripes white/black, horizontal color bar, vertical color bar]
  digital_gain: null
