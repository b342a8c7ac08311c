version: 1
description: The V4L2 specification's example of two sensors multiplexed on one bus

device:
  model: Multiplexed streams
  bus_info: platform:mux

entities:
  - &sensor
    name: Sensor A
    kind: sensor
    codes: [SRGGB10_1X10, SRGGB8_1X8, UYVY8_1X16]
    format: &format SRGGB10_1X10/640x480 colorspace:raw
    modes: [1920x1080, 1280x720, 640x480]

  - {<<: *sensor, name: Sensor B}

  - name: Bridge
    kind: bridge
    sinks: 2
    format: *format
    max_routes: 8
    routes: [0/0 -> 2/0, 1/0 -> 2/1]

  - name: Receiver
    kind: csi2rx
    sources: 2
    format: *format
    source_multiplexing: false
    routes: [0/0 -> 1/0, 0/1 -> 2/0]

  - {name: DMA 0, kind: capture}
  - {name: DMA 1, kind: capture}

links:
  - {from: Sensor A, to: "Bridge:0"}
  - {from: Sensor B, to: "Bridge:1"}
  - {from: Bridge, to: Receiver}
  - {from: "Receiver:1", to: DMA 0}
  - {from: "Receiver:2", to: DMA 1}
