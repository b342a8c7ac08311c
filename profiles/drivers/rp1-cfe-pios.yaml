# The Raspberry Pi 5, under the names of Raspberry Pi OS.
version: 1
names: rp1-cfe
signs: [rp1-cfe-csi2_ch?, rp1-cfe-fe_*]
board: rpi5-pios
rules:
  - {role: sensor, keys: {raw_colour: native}}
