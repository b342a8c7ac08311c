version: 1
description: The camera front end of a Raspberry Pi 5, with an IMX219

# The graph is that of mainline's rp1-cfe driver. There all links to nodes start
# disabled; here raw frames reach the first channel's. To go through the front end:
#
#   media-ctl -l '"csi2":1 -> "rp1-cfe-csi2-ch0":0 [0], "csi2":1 -> "pisp-fe":0 [1]'
#   media-ctl -l '"pisp-fe":2 -> "rp1-cfe-fe-image0":0 [1]'
#   media-ctl -V '"csi2":1 [fmt:SRGGB16_1X16/1920x1080]'
#
# The front end has no settings to be queued, and makes no real statistics.
device:
  driver: rp1-cfe
  model: rp1-cfe
  bus_info: platform:1f00110000.csi
  hw_revision: 0x114666

anchors:
  - &raw10 SRGGB10_1X10/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
  # A channel can widen raw pixels to the 16 bits that the front end reads.
  - &channel
    flags: source
    codes: &codes [
      YUYV8_1X16, UYVY8_1X16, YVYU8_1X16, VYUY8_1X16, RGB888_1X24, BGR888_1X24,
      SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
      SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
      SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12,
      SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14, SRGGB14_1X14,
      SBGGR16_1X16, SGBRG16_1X16, SGRBG16_1X16, SRGGB16_1X16,
      Y8_1X8, Y10_1X10, Y12_1X12, Y14_1X14, Y16_1X16, META_8, META_10, META_12]
  - &image
    kind: capture
    pads: [[sink, must-connect]]
    size: {min: 16x16}
    read: false
    frame_sync: true
  - &metadata {kind: capture, metadata: true, pads: [[sink, must-connect]], read: false}

entities:
  - name: csi2
    kind: processor
    function: vid-if-bridge
    format: *raw10
    codes: *codes
    routes: [0/0 -> 1/0]
    pads: [[sink, must-connect], *channel, *channel, *channel, *channel]

  - name: pisp-fe
    kind: processor
    function: proc-video-scaler
    format: SRGGB16_1X16/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
    codes: [SBGGR16_1X16, SGBRG16_1X16, SGRBG16_1X16, SRGGB16_1X16, Y16_1X16]
    size: {min: 16x16}
    pads:
      - [sink, must-connect]
      - {flags: sink, fixed: true, format: FIXED/632x1}
      - source
      - source
      - {flags: source, fixed: true, format: FIXED/23200x1}

  - name: imx219 10-0010
    use: imx219
    state:
      pads:
        - {pad: 0, format: *raw10}

  - {<<: *image, name: rp1-cfe-csi2-ch0}
  - {<<: *metadata, name: rp1-cfe-csi2-ch1}
  - {<<: *image, name: rp1-cfe-csi2-ch2}
  - {<<: *image, name: rp1-cfe-csi2-ch3}
  - {<<: *image, name: rp1-cfe-fe-image0}
  - {<<: *image, name: rp1-cfe-fe-image1}
  - {<<: *metadata, name: rp1-cfe-fe-stats}
  - {<<: *metadata, name: rp1-cfe-fe-config, pads: [[source, must-connect]]}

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
