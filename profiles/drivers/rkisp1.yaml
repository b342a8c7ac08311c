version: 1
names: rkisp1
signs: [rkisp1_isp, rkisp1_resizer_*]
board: rkisp1
rules:
  - {role: sensor, keys: {raw_colour: cast}}
