version: 1
entities:
  - {name: Sensor, kind: sensor, format: SRGGB10_1X10/320x240}
  - {name: ISP, kind: balancer}
  - {name: Image, kind: capture, formats: [RGB24], format: RGB24/160x120}
  - {name: Parameters, kind: capture, metadata: true, pads: [source], formats: [{fourcc: BALP, size: 8, description: Balancer Gains}]}
  - {name: Statistics, kind: capture, metadata: true, formats: [{fourcc: BALS, size: 12, description: Balancer Means}]}
links:
  - {from: Sensor, to: "ISP:0", immutable: true}
  - {from: Parameters, to: "ISP:1", immutable: true}
  - {from: "ISP:2", to: Image, immutable: true}
  - {from: "ISP:3", to: Statistics, immutable: true}
