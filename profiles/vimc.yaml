version: 1
description: The kernel's vimc test driver, with its names and ids

device:
  driver: vimc
  model: VIMC MDEV
  bus_info: platform:vimc
  sysfs_name: vimc.0
  firmware: false
streams: false

anchors:
  - &size {min: 16x16, max: 4096x2160, step: 2x2}
  - &class {id: 0xf00001, name: VIMC Controls, type: ctrl_class}

  - &sensor
    kind: sensor
    format: RGB888_1X24/640x480 colorspace:srgb
    size: *size
    fields: [none, top, bottom, interlaced, seq-tb, seq-bt, interlaced-tb, interlaced-bt]
    codes: [
      BGR888_1X24, BGR888_3X8, RGB888_1X24, RGB888_2X12_BE, RGB888_2X12_LE, RGB888_3X8,
      RGB888_1X7X4_SPWG, RGB888_1X7X4_JEIDA, RGB888_1X32_PADHI, GBR888_1X24, ARGB8888_1X32,
      SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
      SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
      SBGGR10_ALAW8_1X8, SGBRG10_ALAW8_1X8, SGRBG10_ALAW8_1X8, SRGGB10_ALAW8_1X8,
      SBGGR10_DPCM8_1X8, SGBRG10_DPCM8_1X8, SGRBG10_DPCM8_1X8, SRGGB10_DPCM8_1X8,
      SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12]
    controls:
      brightness: {max: 255, default: 128}
      contrast: {max: 255, default: 128}
      saturation: {max: 255, default: 128}
      hue: {min: -128, max: 127}
      horizontal_flip: {}
      vertical_flip: {}
      vimc_controls: *class
      test_pattern:
        id: 0xf0f000
        name: Test Pattern
        menu: [
          75% Colorbar, 100% Colorbar, CSC Colorbar, Horizontal 100% Colorbar, 100% Color Squares,
          100% Black, 100% White, 100% Red, 100% Green, 100% Blue,
          16x16 Checkers, 2x2 Checkers, 1x1 Checkers, 2x2 Red/Green Checkers, 1x1 Red/Green Checkers,
          Alternating Hor Lines, Alternating Vert Lines,
          One Pixel Wide Cross, Two Pixels Wide Cross, Ten Pixels Wide Cross, Gray Ramp, Noise]
      Show Information:
        id: 0xf0f002
        menu: [All, Counters Only, None]

  - &debayer
    kind: processor
    format: SRGGB8_1X8/640x480 colorspace:srgb
    size: *size
    fields: [none, top, bottom, interlaced, seq-tb, seq-bt, alternate, interlaced-tb, interlaced-bt]
    codes: [
      SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
      SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
      SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12]
    pads:
      - sink
      - flags: source
        format: RGB888_1X24/640x480
        fixed_code: true
        codes: [
          GBR888_1X24, BGR888_1X24, BGR888_3X8, RGB888_1X24, RGB888_2X12_BE, RGB888_2X12_LE,
          RGB888_3X8, RGB888_1X7X4_SPWG, RGB888_1X7X4_JEIDA, RGB888_1X32_PADHI]
    controls:
      vimc_controls: *class
      Debayer Mean Window Size: {id: 0xf0f001, min: 1, max: 25, step: 2, default: 3}

  - &capture
    kind: capture
    card: vimc
    log_status: false
    read: false
    format: RGB24/640x480
    size: {min: 16x16, max: 4096x2160}
    size_align: 2x2
    fixed_stride: true
    match_colorimetry: true
    exclusive: true
    formats: [
      BGR24,
      {pixel_format: RGB24, codes: [
        RGB888_1X24, RGB888_2X12_BE, RGB888_2X12_LE, RGB888_3X8,
        RGB888_1X7X4_SPWG, RGB888_1X7X4_JEIDA, RGB888_1X32_PADHI, GBR888_1X24]},
      ARGB32,
      SBGGR8, SGBRG8, SGRBG8, SRGGB8,
      SBGGR10, SGBRG10, SGRBG10, SRGGB10,
      SBGGR10ALAW8, SGBRG10ALAW8, SGRBG10ALAW8, SRGGB10ALAW8,
      SBGGR10DPCM8, SGBRG10DPCM8, SGRBG10DPCM8, SRGGB10DPCM8,
      SBGGR12, SGBRG12, SGRBG12, SRGGB12]

entities:
  - {<<: *sensor, name: Sensor A, ancillary: Lens A}
  - {<<: *sensor, name: Sensor B, ancillary: Lens B}
  - {<<: *debayer, name: Debayer A}
  - {<<: *debayer, name: Debayer B}
  - {<<: *capture, name: Raw Capture 0}
  - {<<: *capture, name: Raw Capture 1}
  - {<<: *sensor, name: RGB/YUV Input}
  - name: Scaler
    kind: processor
    log_status: false
    format: RGB888_1X24/640x480 colorspace:srgb
    size: *size
    rectangles: {step: 1x1}
    codes: [
      BGR888_1X24, BGR888_3X8, RGB888_1X24, RGB888_2X12_BE, RGB888_2X12_LE, RGB888_3X8,
      RGB888_1X7X4_SPWG, RGB888_1X7X4_JEIDA, RGB888_1X32_PADHI, GBR888_1X24, ARGB8888_1X32]
    pads:
      - {flags: sink, crop: true, without: crop_default}
      - {flags: source, scale: true, keep_size: true}
  - {<<: *capture, name: RGB/YUV Capture}
  - {name: Lens A, kind: lens}
  - {name: Lens B, kind: lens}

links:
  - {from: Sensor A, to: Debayer A, immutable: true}
  - {from: Sensor A, to: Raw Capture 0, immutable: true}
  - {from: Sensor B, to: Debayer B, immutable: true}
  - {from: Sensor B, to: Raw Capture 1, immutable: true}
  - {from: Debayer A, to: Scaler}
  - {from: Debayer B, to: Scaler, enabled: false}
  - {from: RGB/YUV Input, to: Scaler, enabled: false}
  - {from: Scaler, to: RGB/YUV Capture, immutable: true}
