version: 1
names: ipu3-cio2
signs: ipu3-cio2 ?
board: ipu3
rules:
  # libcamera takes 64 of 1023 for the black of every sensor on an IPU3.
  - {role: sensor, keys: {raw_colour: cast, black_level: 4096}}
