version: 1
description: OmniVision OV2685, 2 megapixels, on one CSI-2 lane
kind: sensor

format: SBGGR10_1X10/1600x1200
codes: [SBGGR10_1X10]
native_size: 1616x1216
active_area: (8,8)/1600x1200
crop_bounds: (0,0)/1616x1216

pixel_rate: 66_000_000
link_frequency: 330_000_000
line_length: 1700
min_vblank: 94
max_frame_length: 32767
exposure_margin: 4
modes:
  - {size: 1600x1200, frame_length: 1294}

fixed_crop: true
lacks: [events]
on_format: {blanking: reset_if_new}
log_status: false
sets_while_streaming: true

black_level: 4096 # libcamera's guess
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {min: 4, default: 1262}
  analogue_gain: {min: 0, max: 2047, default: 54}
  pixel_rate: {min: 0}
  test_pattern: {menu: [Disabled, Color Bar, Color Bar FADE, Random Data, Black White Square, Color Square]}
  horizontal_flip: null
  vertical_flip: null
  digital_gain: null
