version: 1
description: OmniVision OV9282, 1 megapixel in grey with a global shutter, on two CSI-2 lanes
kind: sensor

format: Y10_1X10/1280x720 colorspace:raw xfer:none
codes: [Y10_1X10, Y8_1X8]
native_size: 1296x816
active_area: (8,8)/1280x800

link_frequency: 400_000_000
line_length: 1456
max_line_length: 32767
exposure_margin: 25
modes:
  - {size: 1280x800, codes: Y10_1X10, pixel_rate: 160_000_000, frame_length: 1822, min_vblank: 110, max_frame_length: 52340}
  - {size: 1280x800, codes: Y8_1X8, pixel_rate: 200_000_000, frame_length: 1822, min_vblank: 110, max_frame_length: 52340}
  - {size: 1280x720, crop: "(8,8)/1280x720", codes: Y10_1X10, pixel_rate: 160_000_000, frame_length: 1742, min_vblank: 41, max_frame_length: 52260}
  - {size: 1280x720, crop: "(8,8)/1280x720", codes: Y8_1X8, pixel_rate: 200_000_000, frame_length: 1742, min_vblank: 41, max_frame_length: 52260}
  - {size: 640x400, codes: Y10_1X10, pixel_rate: 160_000_000, frame_length: 1422, min_vblank: 22, max_frame_length: 51940}
  - {size: 640x400, codes: Y8_1X8, pixel_rate: 200_000_000, frame_length: 1422, min_vblank: 22, max_frame_length: 51940}

last_mode_wins: true
lacks: [set_selection]
on_format: {blanking: keep, exposure_limit: previous_mode}
on_vblank: {exposure_default: constant}
log_status: false
sets_while_streaming: true

black_level: 4096
gain_model: {m0: 1, c1: 16}
delays: {exposure: 2, gain: 2, blanking: 2}

controls:
  exposure: {default: 642}
  horizontal_flip: {default: 1}
  vertical_flip: {default: 1}
  analogue_gain: {max: 255}
  test_pattern: null
  digital_gain: null
  # The default flips are for a chip that is mounted upside down.
  camera_sensor_rotation: {default: 180}
