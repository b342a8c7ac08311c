version: 1
names: mxc-isi
signs: crossbar
board: imx8mp
rules:
  - {name: crossbar, like: crossbar, routed: true}
  - {name: "mxc_isi.?", like: mxc_isi.0}
  - {name: "mxc_isi.?.capture", like: mxc_isi.0.capture}
  - {name: "csis-*", like: csis-32e40000.csi}
