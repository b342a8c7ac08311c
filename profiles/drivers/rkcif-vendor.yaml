# The receiver of Rockchip's own kernels. It takes any size that fits into the sensor's.
version: 1
names: [rkcif, rkcif*]
signs: stream_cif*
rules:
  - {name: "stream_cif*", keys: {multiplanar: true, crops: true, scales: true, inherit_controls: true}}
