version: 1
entities:
  - {name: Sensor, kind: sensor, format: Y8_1X8/320x240}
  - {name: Grabber, kind: grabber, sizes: [640x480, 320x240]}
links:
  - {from: Sensor, to: Grabber}
