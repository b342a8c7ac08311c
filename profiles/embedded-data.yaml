version: 1
description: A sensor that sends pixels and a metadata stream that can be switched off

device:
  model: Embedded data
  bus_info: platform:embedded-data

entities:
  - name: Sensor
    kind: sensor
    codes: [SRGGB10_1X10, SRGGB8_1X8]
    modes: [1920x1080, 640x480]
    embedded_data_lines: 2

  - name: Receiver
    kind: csi2rx
    sources: 2
    format: SRGGB10_1X10/1920x1080 colorspace:raw
    source_multiplexing: false
    state:
      pads:
        - {pad: 0, stream: 1, format: META_10/1920x2}

  - {name: Image Capture, kind: capture}
  - {name: Metadata Capture, kind: capture, metadata: true}

links:
  - {from: Sensor, to: Receiver, immutable: true}
  - {from: "Receiver:1", to: Image Capture}
  - {from: "Receiver:2", to: Metadata Capture}
