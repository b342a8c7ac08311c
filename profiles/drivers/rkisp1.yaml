version: 1
names: rkisp1
signs: [rkisp1_isp, rkisp1_resizer_*]
board: rkisp1
rules:
  - {role: sensor, keys: {raw_colour: cast}}
  - {name: rkisp1_isp, revision: 12, like: rkisp1_isp, keys: {revision: 12}}
  - {name: rkisp1_isp, revision: 14, like: rkisp1_isp, keys: {revision: 14}}
  - {name: rkisp1_mainpath, revision: 14, like: rkisp1_mainpath, keys: {fixed_stride: false}}
