version: 1
description: The kernel's test driver vivid, with its webcam input, its video output and its test controls

device:
  driver: vivid
  model: vivid
  bus_info: platform:vivid-000

anchors:
  - &generated {codes: RGB888_1X24}
  - &formats
    - {<<: *generated, pixel_format: YUYV}
    - {<<: *generated, pixel_format: UYVY}
    - {<<: *generated, pixel_format: YVYU}
    - {<<: *generated, pixel_format: VYUY}
    - {<<: *generated, pixel_format: YUV422P}
    - {<<: *generated, pixel_format: YUV420}
    - {<<: *generated, pixel_format: YVU420}
    - {<<: *generated, pixel_format: NV12}
    - {<<: *generated, pixel_format: NV21}
    - {<<: *generated, pixel_format: NV16}
    - {<<: *generated, pixel_format: NV61}
    - {<<: *generated, pixel_format: NV24}
    - {<<: *generated, pixel_format: NV42}
    - {<<: *generated, pixel_format: GREY}
    - {<<: *generated, pixel_format: Y10}
    - {<<: *generated, pixel_format: Y12}
    - {<<: *generated, pixel_format: Y16}
    - {<<: *generated, pixel_format: RGB565}
    - {<<: *generated, pixel_format: RGB565X}
    - {<<: *generated, pixel_format: RGB24}
    - {<<: *generated, pixel_format: BGR24}
    - {<<: *generated, pixel_format: XRGB32}
    - {<<: *generated, pixel_format: XBGR32}
    - {<<: *generated, pixel_format: ARGB32}
    - {<<: *generated, pixel_format: ABGR32}
    - {<<: *generated, pixel_format: RGBX32}
    - {<<: *generated, pixel_format: RGBA32}
    - {<<: *generated, pixel_format: SBGGR8}
    - {<<: *generated, pixel_format: SGBRG8}
    - {<<: *generated, pixel_format: SGRBG8}
    - {<<: *generated, pixel_format: SRGGB8}
  - &small [1/1, 1/2, 1/4, 1/5, 1/10, 2/25, 1/15, 1/25, 1/30, 1/40, 1/50, 1/60, 1/120]

entities:
  - name: vivid-000-vid-cap
    kind: capture
    drives_source: true
    inherit_controls: true
    formats: *formats
    format: YUYV/640x360
    early_payload: true
    controls:
      Button: {id: 0x98f900, type: button}
      Boolean: {id: 0x98f901, type: boolean, default: true}
      Integer 32 Bits: {id: 0x98f902, type: integer, min: -2147483648, max: 2147483647}
      Integer 64 Bits: {id: 0x98f903, type: integer64, min: -9223372036854775808, max: 9223372036854775807}
      Menu: {id: 0x98f904, type: menu, min: 1, menu: ["", Menu Item 1, "", Menu Item 3, Menu Item 4], default: 3}
      String: {id: 0x98f905, type: string, min: 2, max: 4}
      Bitmask: {id: 0x98f906, type: bitmask, max: 0x80402010, default: 0x80002000}
      Integer Menu: {id: 0x98f907, type: integer_menu, min: 1, integer_menu: [1, 1, 2, 3, 5, 8, 13, 21, 42], skip: 1, default: 4}
      U32 1 Element Array: {id: 0x98f908, type: u32, dims: 1, min: 16, max: 131072, default: 24}
      U16 8x16 Matrix: {id: 0x98f909, type: u16, dims: [8, 16], min: 16, max: 8192, default: 24}
      U8 2x3x4x5 Array: {id: 0x98f90a, type: u8, dims: [2, 3, 4, 5], min: 16, max: 32, default: 24}
      Area: {id: 0x98f90b, type: area, default: 1000x2000}
      Read-Only Integer 32 Bits: {id: 0x98f90c, type: integer, max: 255, flags: read-only}
      U32 Dynamic Array: {id: 0x98f90d, type: u32, dims: 100, min: 10, max: 90, default: 50, flags: dynamic-array}
      U8 Pixel Array: {id: 0x98f90e, type: u8, dims: [640, 368], max: 255, default: 128}
      S32 2 Element Array: {id: 0x98f90f, type: integer, dims: 2, min: -10, max: 10, default: 2}
      S64 5 Element Array: {id: 0x98f910, type: integer64, dims: 5, min: -10, max: 10, default: 4}

  - name: vivid-000-vid-out
    kind: capture
    pads: source
    connector: S-Video 000-0
    interval: 1/25
    keeps_last_buffer: true
    formats: *formats
    format: YUYV/720x576 field:interlaced colorspace:smpte170m
    size: {min: 16x16, max: 16384x8640}

  - name: Webcam 000-0
    kind: sensor
    hidden: true
    codes: RGB888_1X24
    format: RGB888_1X24/640x360 colorspace:srgb
    modes:
      - {size: 320x180, intervals: *small}
      - {size: 640x360, intervals: *small}
      - {size: 640x480, intervals: *small}
      - {size: 1280x720, intervals: [1/1, 1/2, 1/4, 1/5, 1/10, 2/25, 1/15, 1/25, 1/30, 1/40, 1/50, 1/60]}
      - {size: 1920x1080, intervals: [1/1, 1/2, 1/4, 1/5, 1/10, 2/25, 1/15, 1/25, 1/30]}
      - {size: 3840x2160, intervals: [1/1, 1/2, 1/4, 1/5, 1/10, 2/25, 1/15]}
    state:
      pads: {pad: 0, interval: 1/5}
    controls:
      brightness: {max: 255, default: 128}
      contrast: {max: 255, default: 128}
      saturation: {max: 255, default: 128}
      hue: {min: -128, max: 128, default: 0}
      gain_automatic: {default: true, auto: {controls: gain, volatile: true}}
      gain: {max: 255, default: 100}
      horizontal_flip: {clear_flags: modify-layout}
      vertical_flip: {clear_flags: modify-layout}
      exposure: null
      analogue_gain: null
      horizontal_blanking: null
      vertical_blanking: null
      pixel_rate: null

links:
  - {from: Webcam 000-0, to: vivid-000-vid-cap, immutable: true}
