# This file also stands for the profiles that users have stored in version 1, which
# every release must open. Never change it: new shapes go in another.
version: 1
description: The shapes of each model that no bundled board has

entities:
  - name: Timed sensor
    kind: sensor
    codes: [SGRBG10_1X10, SGRBG12_1X12]
    native_size: 2624x1964
    active_area: (16,14)/2592x1944
    max_line_length: 8191
    embedded_data_lines: 1
    modes:
      - {size: 2592x1944, intervals: [1/15], codes: SGRBG12_1X12, link_frequency: 300e6}
      - {size: 1296x972, intervals: [1/30, 1/15, 1/60]}
      - {size: 320x240, crop: "(16,14)/1280x960", intervals: [1/90], pixel_rate: 50e6}
    format: SGRBG10_1X10/1296x972 colorspace:raw

  - name: Free sensor
    kind: sensor
    codes: [UYVY8_1X16, SBGGR8_1X8]
    size: {min: 32x32, max: 1600x1200, step: 4x2}
    native_size: 1600x1200
    intervals: [1/25, 1/50]
    controls:
      horizontal_flip: {flags: modify-layout}

  - name: Every step
    kind: processor
    size: {min: 8x8, max: 2048x2048, step: 2x2}
    rectangles: {min: 12x10, step: 4x2}
    pads:
      - {flags: sink, crop: true, compose: true}
      - {flags: sink, fixed: true, format: METADATA_FIXED/64x2}
      - {flags: source, crop: true, compose: true, trim: 4x4}
      - {flags: source, crop: true, scale: true, codes: [UYVY8_1X16, RGB888_1X24]}
      - {flags: source, compose: true}
      - {flags: source, fixed: true, format: METADATA_FIXED/128x2}

  - name: Two paths
    kind: processor
    pads:
      - {flags: source, from: 3, crop: true}
      - {flags: source, trim: 8x8}
      - {flags: sink, crop: true}
      - {flags: sink, crop: true}

  - name: Small canvas
    kind: processor
    canvas: 300x200
    pads: [sink, {flags: sink, crop: true}, source, {flags: source, crop: true, scale: true}]

  - {name: Unit, kind: plain, pads: [sink, source]}
  - {name: Stretching sensor, kind: sensor, size: {min: 32x32, max: 2048x2048}, pixel_rate: 20e6, line_length: 800, frame_length: 520}
  - {name: Two outputs, kind: sensor, pads: [source, source], embedded_data_lines: 1}
  - name: Routed scaler
    kind: processor
    routes: [0/0 -> 1/0, 0/1 -> 2/0]
    pads: [{flags: sink, crop: true, compose: true, shrink_only: true}, {flags: source, crop: true}, {flags: source, keep_code: true}]
  - {name: Old bridge, kind: bridge, sinks: 2, routing: false}
  - {name: Strict bridge, kind: bridge, sinks: 3, sources: 2, max_routes: 3, duplication: false, sink_multiplexing: false}
  - {name: Decoder, kind: decoder, pads: [sink, source]}
  - name: Interlaced HDMI
    kind: hdmi
    timings: 1920x1080i60
    limits: {capabilities: [interlaced, progressive]}

  - name: Every control
    kind: lens
    controls:
      Stepped: {type: integer, min: -10, max: 20, step: 3, default: 2}
      Wide: {type: integer64, min: -5e12, max: 5e12, default: 1e12}
      Switch: {type: boolean, default: true}
      Choice: {type: menu, menu: [One, "", Three, Four], default: Three}
      Numbers: {type: integer_menu, integer_menu: [100, 200, 400]}
      Bits: {type: bitmask, max: 0x80000f01, default: 1}
      Press: {type: button}
      Label: {type: string, min: 2, max: 8, value: hello}
      Table: {type: u16, dims: [2, 3], max: 1000, default: 7}
      List: {type: u32, dims: [8], max: 100, flags: dynamic-array}
      Secret: {type: integer, max: 9, flags: write-only}
      Temperature: {type: integer, min: -40, max: 125, value: 31, flags: [read-only, volatile]}
      unit_cell_size: {default: 1120x1120}
      gain_automatic: {default: true, auto: {controls: gain, volatile: true}}
      gain: {max: 255, default: 16}
      auto_exposure: {max: 1, auto: {controls: exposure_time_absolute, manual: Manual Mode}}
      exposure_time_absolute: {min: 1, max: 10000, default: 100}
