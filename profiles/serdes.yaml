version: 1
description: Four cameras behind FPD-Link serializers and a deserializer, on one CSI-2 bus

# The drivers start with the first camera's route alone. Here all four are routed,
# each to a node of its own. Unlike the drivers, the models check sizes, and the
# deserializer replaces an unknown code with UYVY, not YUYV. The receiver stands for no chip.
device:
  model: FPD-Link rig
  bus_info: platform:serdes

anchors:
  - &format SRGGB12_1X12/2028x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
  - &camera
    use: imx477
    state:
      pads:
        - {pad: 0, format: *format}
  # New routes start in this format.
  - &reset UYVY8_1X16/640x480 colorspace:srgb xfer:srgb ycbcr:601 quantization:lim-range
  - &serializer
    kind: bridge
    format: *reset
    enumeration: false
    duplication: false
    max_table: 8
    max_table_errno: EINVAL
    state:
      pads:
        - {pad: 0, format: *format}

entities:
  - {<<: *camera, name: imx477 5-001a}
  - {<<: *camera, name: imx477 6-001a}
  - {<<: *camera, name: imx477 7-001a}
  - {<<: *camera, name: imx477 8-001a}

  - {<<: *serializer, name: ds90ub953 4-0044}
  - {<<: *serializer, name: ds90ub953 4-0045}
  - {<<: *serializer, name: ds90ub953 4-0046}
  - {<<: *serializer, name: ds90ub953 4-0047}

  # Its second transmitter, pad 5, is not wired.
  - name: ds90ub960 4-003d
    kind: bridge
    sinks: 4
    sources: 2
    format: *reset
    enumeration: false
    codes: [
      YUYV8_1X16, UYVY8_1X16, VYUY8_1X16, YVYU8_1X16,
      SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12]
    duplication: false
    sink_mixing: false
    max_table: 8
    routes: [0/0 -> 4/0]
    state:
      routes: [0/0 -> 4/0, 1/0 -> 4/1, 2/0 -> 4/2, 3/0 -> 4/3]
      pads:
        - {pad: 0, format: *format}
        - {pad: 1, format: *format}
        - {pad: 2, format: *format}
        - {pad: 3, format: *format}
    controls:
      link_frequency: {integer_menu: [800_000_000], flags: read-only}

  - name: Receiver
    kind: csi2rx
    sources: 4
    format: *format
    source_multiplexing: false

  - {name: Capture 0, kind: capture}
  - {name: Capture 1, kind: capture}
  - {name: Capture 2, kind: capture}
  - {name: Capture 3, kind: capture}

links:
  - {from: imx477 5-001a, to: ds90ub953 4-0044, immutable: true}
  - {from: imx477 6-001a, to: ds90ub953 4-0045, immutable: true}
  - {from: imx477 7-001a, to: ds90ub953 4-0046, immutable: true}
  - {from: imx477 8-001a, to: ds90ub953 4-0047, immutable: true}
  - {from: ds90ub953 4-0044, to: "ds90ub960 4-003d:0", immutable: true}
  - {from: ds90ub953 4-0045, to: "ds90ub960 4-003d:1", immutable: true}
  - {from: ds90ub953 4-0046, to: "ds90ub960 4-003d:2", immutable: true}
  - {from: ds90ub953 4-0047, to: "ds90ub960 4-003d:3", immutable: true}
  - {from: "ds90ub960 4-003d:4", to: Receiver, immutable: true}
  - {from: "Receiver:1", to: Capture 0, immutable: true}
  - {from: "Receiver:2", to: Capture 1, immutable: true}
  - {from: "Receiver:3", to: Capture 2, immutable: true}
  - {from: "Receiver:4", to: Capture 3, immutable: true}
