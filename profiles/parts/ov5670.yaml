version: 1
description: OmniVision OV5670, 5 megapixels, on two CSI-2 lanes
kind: sensor

format: SGRBG10_1X10/2592x1944
codes: [SGRBG10_1X10]
native_size: 2624x1980
active_area: (12,4)/2600x1952
crop_bounds: (0,0)/2624x1980

pixel_rate: 168_960_000
link_frequency: 422_400_000
line_length: 2724
max_frame_length: 65535
exposure_margin: 8
modes:
  - {size: 2592x1944, crop: "(12,4)/2600x1952", frame_length: 2056, min_vblank: 112}
  - {size: 1296x972, crop: "(12,4)/2600x1952", frame_length: 2056, min_vblank: 24}
  - {size: 648x486, crop: "(12,4)/2600x1952", frame_length: 2056, min_vblank: 30}
  - {size: 2560x1440, crop: "(12,4)/2600x1952", frame_length: 2056, min_vblank: 616}
  - {size: 1280x720, crop: "(12,4)/2600x1952", frame_length: 2056, min_vblank: 300}
  - {size: 640x360, crop: "(12,4)/2600x1952", frame_length: 2056, min_vblank: 150}

last_mode_wins: true
colours: kept_in_try
fixed_crop: true
on_vblank: {exposure_default: longest}
sets_while_streaming: true

black_level: 4096 # libcamera's guess
gain_model: {m0: 1, c1: 128}
delays: {exposure: 2, gain: 1, blanking: 2} # libcamera's guess

controls:
  exposure: {min: 4, default: 2048}
  analogue_gain: {min: 0, max: 8191, default: 128}
  test_pattern: {menu: [Disabled, Vertical Color Bar Type 1]}
  digital_gain: {min: 0, default: 1024}
  horizontal_flip: null
  vertical_flip: null
