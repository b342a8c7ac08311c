# The ISP drivers of Rockchip's own kernels, whose resizers are inside the video nodes.
version: 1
names: [rkisp, rkisp*]
signs: rkisp*-isp-subdev
rules:
  - {name: "rkisp*_*path", keys: {multiplanar: true, crops: true, scales: true, inherit_controls: true}}
