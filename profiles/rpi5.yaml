version: 1
description: A Raspberry Pi 5 with its ISP and an IMX219, as mainline Linux shows it

# The graph is that of mainline's rp1-cfe driver. There all links to nodes start
# disabled; here raw frames reach the first channel's. To go through the front end,
# which here also works without its config node:
#
#   media-ctl -l '"csi2":1 -> "rp1-cfe-csi2-ch0":0 [0], "csi2":1 -> "pisp-fe":0 [1]'
#   media-ctl -l '"pisp-fe":2 -> "rp1-cfe-fe-image0":0 [1]'
#   media-ctl -V '"csi2":1 [fmt:SRGGB16_1X16/1920x1080]'
device:
  driver: rp1-cfe
  model: rp1-cfe
  bus_info: platform:1f00110000.csi
  hw_revision: 0x114666

with: [pispbe]

anchors:
  - &raw10 SRGGB10_1X10/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
  - &raw16 SRGGB16_1X16/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
  - &node {kind: rp1-cfe-node, userptr: true}

entities:
  - name: csi2
    kind: rp1-csi2
    state:
      pads:
        - {pad: 0, format: *raw10}
        - {pad: 1, format: *raw10}

  - name: pisp-fe
    kind: pisp-fe
    state:
      pads:
        - {pad: 0, format: *raw16}
        - {pad: 2, format: *raw16}
        - {pad: 3, format: *raw16}

  - name: imx219 10-0010
    use: imx219
    raw_colour: native
    embedded_data_on: stream # for a part that has any
    state:
      pads:
        - {pad: 0, format: *raw10}

  - {<<: *node, name: rp1-cfe-csi2-ch0, carries: channel}
  - {<<: *node, name: rp1-cfe-csi2-ch1, carries: embedded}
  - {<<: *node, name: rp1-cfe-csi2-ch2, carries: channel}
  - {<<: *node, name: rp1-cfe-csi2-ch3, carries: channel}
  - {<<: *node, name: rp1-cfe-fe-image0, carries: image}
  - {<<: *node, name: rp1-cfe-fe-image1, carries: image}
  - {<<: *node, name: rp1-cfe-fe-stats, carries: statistics}
  - {<<: *node, name: rp1-cfe-fe-config, carries: config}

links:
  - {from: imx219 10-0010, to: csi2, immutable: true}
  - {from: "csi2:1", to: rp1-cfe-csi2-ch0}
  - {from: "csi2:1", to: pisp-fe, enabled: false}
  - {from: "csi2:2", to: rp1-cfe-csi2-ch1, enabled: false}
  - {from: "csi2:3", to: rp1-cfe-csi2-ch2, enabled: false}
  - {from: "csi2:3", to: pisp-fe, enabled: false}
  - {from: "csi2:4", to: rp1-cfe-csi2-ch3, enabled: false}
  - {from: "csi2:4", to: pisp-fe, enabled: false}
  - {from: "pisp-fe:2", to: rp1-cfe-fe-image0, enabled: false}
  - {from: "pisp-fe:3", to: rp1-cfe-fe-image1, enabled: false}
  - {from: "pisp-fe:4", to: rp1-cfe-fe-stats, enabled: false}
  - {from: rp1-cfe-fe-config, to: "pisp-fe:1", enabled: false}
