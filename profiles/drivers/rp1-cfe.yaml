# The Raspberry Pi 5, under mainline's names.
version: 1
names: rp1-cfe
signs: [rp1-cfe-csi2-ch?, rp1-cfe-fe-*]
board: rpi5
rules:
  - {name: csi2, like: csi2, routed: true}
  - {role: sensor, keys: {raw_colour: native}}
