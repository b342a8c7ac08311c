version: 1
description: Sony IMX258, 13 megapixels, on four CSI-2 lanes
kind: sensor

format: SRGGB10_1X10/4208x3120
codes: [SRGGB10_1X10]
native_size: 4224x3192
active_area: (8,16)/4208x3120

line_length: 5352
max_frame_length: 65525
exposure_margin: 10
link_frequencies: [633_600_000, 320_000_000]
modes:
  - {size: 4208x3120, pixel_rate: 506_880_000, link_frequency: 633_600_000, frame_length: 3152, min_vblank: 32}
  - {size: 2104x1560, pixel_rate: 256_000_000, link_frequency: 320_000_000, frame_length: 1592, min_vblank: 32}
  - {size: 1048x780, crop: "(8,16)/4208x3120", pixel_rate: 256_000_000, link_frequency: 320_000_000, frame_length: 844, min_vblank: 64}

last_mode_wins: true
colours: kept_in_try
lacks: [events, set_selection]
on_format: {exposure_limit: none}
on_vblank: {exposure_default: value}
log_status: false
sets_while_streaming: true

black_level: 4096
gain_model: {c0: 512, m1: -1, c1: 512}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {min: 4, max: 65515, default: 1600}
  horizontal_flip: {default: 1, grabbed: false}
  vertical_flip: {default: 1, grabbed: false}
  wide_dynamic_range: {}
  analogue_gain: {min: 0, max: 480, default: 0}
  pixel_rate: {min: 253_440_000, max: 253_440_000, default: 253_440_000}
  test_pattern:
    menu: [
      Disabled, Solid Colour, Eight Vertical Colour Bars, Colour Bars With Fade to Grey,
      Pseudorandom Sequence (PN9)]
  digital_gain: {min: 0, max: 4096, default: 1024}
  # The default flips are for a chip that is mounted upside down.
  camera_sensor_rotation: {default: 180}
