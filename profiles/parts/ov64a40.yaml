version: 1
description: OmniVision OV64A40, 64 megapixels, on two CSI-2 lanes
kind: sensor

format: SBGGR10_1X10/9248x6944 colorspace:raw xfer:none ycbcr:601 quantization:full-range
codes: [SBGGR10_1X10]
native_size: 9286x6976
active_area: (0,0)/9248x6944

pixel_rate: 300_000_000
link_frequency: 456_000_000
min_vblank: 128
max_frame_length: 16_777_215
exposure_margin: 32
modes:
  - {size: 9248x6944, crop: "(0,0)/9280x6976", line_length: 16288, frame_length: 7072}
  - {size: 8000x6000, crop: "(624,472)/8048x6032", line_length: 15392, frame_length: 6400}
  - {size: 4624x3472, crop: "(0,0)/9280x6976", line_length: 8448, frame_length: 3600}
  - {size: 3840x2160, crop: "(784,1312)/7712x4352", line_length: 6760, frame_length: 2288}
  - {size: 2312x1736, crop: "(0,0)/9280x6976", line_length: 4992, frame_length: 1998}
  - {size: 1920x1080, crop: "(784,1312)/7712x4352", line_length: 3520, frame_length: 1397}

last_mode_wins: true
bayer_flip: next_format
lacks: [set_selection]
on_format: {blanking: reset_if_new}
on_vblank: {exposure_default: value}
log_status: false
sets_while_streaming: true

black_level: 4096
nominal_exposure: 1500 # the default is dark
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 2, blanking: 2}

controls:
  exposure: {min: 16, default: 16}
  analogue_gain: {min: 128, max: 2047, default: 128}
  link_frequency: {clear_flags: read-only, grabbed: true}
  test_pattern: {menu: [Disabled, Type1, Type2, Type3, Type4]}
  digital_gain: null

# The driver reports this crop until its first new mode.
state: {pads: [{pad: 0, crop: "(0,0)/9248x6944"}]}
