version: 1
description: Intel's IPU3 as in a Microsoft Surface, with an OV5693, a lens, and the ImgU as a second media device

# The graph is that of the ipu3-cio2 driver. There the sensor's link starts
# disabled; here raw frames reach the first node as the board stands.
device:
  driver: ipu3-cio2
  model: Intel IPU3 CIO2
  bus_info: PCI:0000:00:14.3
with: [ipu3-imgu]

anchors:
  - &sizes {max: 4224x3136}
  - &receiver
    kind: csi2rx
    routing: false
    pads: [[sink, must-connect], source]
    format: SGRBG10_1X10/1936x1096 colorspace:raw
    codes: [SGRBG10_1X10, SGBRG10_1X10, SBGGR10_1X10, SRGGB10_1X10, Y10_1X10]
    fields: [none]
    size: *sizes
  - &node
    kind: capture
    pads: [[sink, must-connect]]
    multiplanar: true
    formats: [IPU3_SGRBG10, IPU3_SGBRG10, IPU3_SBGGR10, IPU3_SRGGB10, IPU3_Y10]
    size: *sizes
    stride_align: 64
    fixed_stride: true
    read: false
    min_queued_buffers: 1
    node_mismatch_errno: EINVAL

entities:
  - <<: *receiver
    name: ipu3-csi2 0
    state:
      pads:
        - {pad: 0, format: &raw "SBGGR10_1X10/2592x1944 colorspace:raw"}
        - {pad: 1, format: *raw}
  - {<<: *node, name: ipu3-cio2 0}
  - {<<: *receiver, name: ipu3-csi2 1}
  - {<<: *node, name: ipu3-cio2 1}
  - {<<: *receiver, name: ipu3-csi2 2}
  - {<<: *node, name: ipu3-cio2 2}
  - {<<: *receiver, name: ipu3-csi2 3}
  - {<<: *node, name: ipu3-cio2 3}

  - name: ov5693 4-0036
    use: ov5693
    raw_colour: cast
    # libcamera takes 64 of 1023 for the black of every sensor on an IPU3.
    black_level: 4096
    # Unlike the driver of Linux 6.12 it has events and no frame interval, so that v4l2-compliance passes.
    lacks: []
    measured_interval: false
    ancillary: [dw9714 4-000c]
  - {name: dw9714 4-000c, kind: lens, best_focus: 240}

links:
  - {from: ipu3-csi2 0, to: ipu3-cio2 0, immutable: true}
  - {from: ipu3-csi2 1, to: ipu3-cio2 1, immutable: true}
  - {from: ipu3-csi2 2, to: ipu3-cio2 2, immutable: true}
  - {from: ipu3-csi2 3, to: ipu3-cio2 3, immutable: true}
  - {from: ov5693 4-0036, to: ipu3-csi2 0}
