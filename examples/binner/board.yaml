version: 1
entities:
  - {name: Sensor, kind: sensor, format: Y8_1X8/640x480}
  - {name: Binner, kind: binner, max_factor: 8}
  - {name: Capture, kind: capture}
links:
  - {from: Sensor, to: Binner}
  - {from: Binner, to: Capture}
