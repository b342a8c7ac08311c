version: 1
description: A Raspberry Pi 5 as the kernel of Raspberry Pi OS shows it, with a Camera Module 3

# That driver has no routing, and other names than mainline's. There all links to
# nodes start disabled; here raw frames reach the first channel's.
device:
  driver: rp1-cfe
  bus_info: platform:1f00110000.csi
  hw_revision: 0x114666

with: [pispbe]

anchors:
  - &raw10 SRGGB10_1X10/4608x2592 colorspace:raw xfer:none ycbcr:601 quantization:full-range
  - &embedded 0x7002/28800x1
  - &channel {kind: rp1-cfe-node, carries: channel, sensor_data: 28800}

entities:
  - name: csi2
    kind: rp1-csi2
    routing: false
    state:
      pads:
        - {pad: 0, format: *raw10}
        - {pad: 1, format: *embedded}
        - {pad: 4, format: *raw10}
        - {pad: 5, format: *embedded}

  - {name: pisp-fe, kind: pisp-fe}
  - {name: imx708, use: imx708, raw_colour: native, embedded_data_on: pad, lens: {name: dw9807 10-000c}}

  - {<<: *channel, name: rp1-cfe-csi2_ch0}
  - {<<: *channel, name: rp1-cfe-embedded, carries: embedded}
  - {<<: *channel, name: rp1-cfe-csi2_ch2}
  - {<<: *channel, name: rp1-cfe-csi2_ch3}
  - {name: rp1-cfe-fe_image0, kind: rp1-cfe-node, carries: image, flags: default}
  - {name: rp1-cfe-fe_image1, kind: rp1-cfe-node, carries: image}
  - {name: rp1-cfe-fe_stats, kind: rp1-cfe-node, carries: statistics}
  - {name: rp1-cfe-fe_config, kind: rp1-cfe-node, carries: config}

links:
  - {from: "imx708:0", to: "csi2:0", immutable: true}
  - {from: "csi2:4", to: rp1-cfe-csi2_ch0}
  - {from: "csi2:4", to: pisp-fe, enabled: false}
  - {from: "imx708:1", to: "csi2:1", immutable: true}
  - {from: "csi2:5", to: rp1-cfe-embedded, enabled: false}
  - {from: "csi2:6", to: rp1-cfe-csi2_ch2, enabled: false}
  - {from: "csi2:6", to: pisp-fe, enabled: false}
  - {from: "csi2:7", to: rp1-cfe-csi2_ch3, enabled: false}
  - {from: "csi2:7", to: pisp-fe, enabled: false}
  - {from: "pisp-fe:2", to: rp1-cfe-fe_image0, enabled: false}
  - {from: "pisp-fe:3", to: rp1-cfe-fe_image1, enabled: false}
  - {from: "pisp-fe:4", to: rp1-cfe-fe_stats, enabled: false}
  - {from: rp1-cfe-fe_config, to: "pisp-fe:1", enabled: false}
