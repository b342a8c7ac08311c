version: 1
entities:
  - {name: Sensor, kind: sensor, codes: Y8_1X8, modes: 64x48, intervals: 3600/1}
  - {name: Capture, kind: capture}
links:
  - {from: Sensor, to: Capture}
