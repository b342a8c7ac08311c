version: 1
description: The V4L2 specification's sample pipeline of sensor, frontend and scaler

device:
  model: Scaler pipeline
  bus_info: platform:scaler-pipeline

# As in the specification, the frontend and the scaler start at their defaults:
# the pipeline must be configured before it streams.
entities:
  - name: Sensor
    kind: sensor
    codes: SGRBG8_1X8
    modes: [2048x1536, 1024x768]

  - name: Frontend
    kind: processor
    format: SGRBG8_1X8/640x480 colorspace:raw
    codes: &bayer [SGRBG8_1X8, SRGGB8_1X8, SBGGR8_1X8, SGBRG8_1X8]
    size: {min: 18x18, max: 4096x4096, step: 2x2}
    pads:
      - sink
      - {flags: source, trim: 2x2, size: {min: 16x16, max: 4094x4094}}

  # Either the compose rectangle or the source format sets the scale.
  - name: Scaler
    kind: processor
    format: SGRBG8_1X8/640x480 colorspace:raw
    codes: *bayer
    size: {min: 16x16, max: 4096x4096, step: 2x2}
    pads:
      - {flags: sink, crop: true, compose: true}
      - {flags: source, scale: true}

  - name: Capture
    kind: capture

links:
  - {from: Sensor, to: Frontend}
  - {from: Frontend, to: Scaler}
  - {from: Scaler, to: Capture}
