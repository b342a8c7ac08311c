version: 1
description: The V4L2 specification's three figures of cropping, scaling and composition

device:
  model: Selections
  bus_info: platform:selections

anchors:
  - &sensor
    kind: sensor
    codes: [UYVY8_1X16, RGB888_1X24, SGRBG8_1X8, SRGGB10_1X10]
    format: UYVY8_1X16/1280x720 colorspace:srgb
    size: {min: 16x16, max: 4096x4096, step: 2x2}
  - &processor
    kind: processor
    format: UYVY8_1X16/1280x720 colorspace:srgb
    size: {min: 16x16, max: 4096x4096, step: 2x2}

entities:
  # Figure 4.5: a crop on the sink pad.
  - {<<: *sensor, name: Crop Sensor}
  - <<: *processor
    name: Crop
    pads:
      - {flags: sink, crop: true}
      - source
  - {name: Crop Capture, kind: capture}

  # Figure 4.6: crop and scale, then a crop for each source pad.
  - {<<: *sensor, name: Splitter Sensor}
  - <<: *processor
    name: Splitter
    pads:
      - {flags: sink, crop: true, compose: true}
      - {flags: source, crop: true}
      - {flags: source, crop: true}
  - {name: Splitter Capture 0, kind: capture}
  - {name: Splitter Capture 1, kind: capture}

  # Figure 4.7: two pictures on one canvas, and two crops of it.
  - {<<: *sensor, name: Composer Sensor 0}
  - {<<: *sensor, name: Composer Sensor 1}
  - <<: *processor
    name: Composer
    canvas: 1920x1080
    pads:
      - {flags: sink, crop: true, compose: true}
      - {flags: sink, crop: true, compose: true}
      - {flags: source, crop: true}
      - {flags: source, crop: true}
    state:
      pads:
        - {pad: 1, compose: "(640,360)/1280x720"}
  - {name: Composer Capture 0, kind: capture}
  - {name: Composer Capture 1, kind: capture}

links:
  - {from: Crop Sensor, to: Crop}
  - {from: Crop, to: Crop Capture}
  - {from: Splitter Sensor, to: Splitter}
  - {from: "Splitter:1", to: Splitter Capture 0}
  - {from: "Splitter:2", to: Splitter Capture 1}
  - {from: Composer Sensor 0, to: "Composer:0"}
  - {from: Composer Sensor 1, to: "Composer:1"}
  - {from: "Composer:2", to: Composer Capture 0}
  - {from: "Composer:3", to: Composer Capture 1}
