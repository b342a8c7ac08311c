version: 1
description: A USB camera as uvcvideo shows it, with YUYV, MJPEG and a metadata node

device:
  driver: uvcvideo
  model: Virtual Webcam
  serial: VSD00001
  bus_info: usb-xhci-hcd.0-1
  hw_revision: 0x100
  usb: {vendor: 0x1d6b, product: 0x0102, manufacturer: vsubdevd}

anchors:
  # uvcvideo marks no control as a slider.
  - &plain {clear_flags: slider}
  - &usual [1/30, 1/25, 1/20, 1/15, 1/10, 1/5]

entities:
  - name: Virtual Webcam
    id: 1
    kind: capture
    flags: default
    drives_source: true
    inherit_controls: true
    formats: [YUYV, MJPEG]
    fixed_stride: true
    min_buffers: 1
    read: false
    log_status: false

  - {name: Virtual Webcam Metadata, id: 4, kind: webcam-metadata, log_status: false}

  - {name: Extension 3, id: 8, kind: plain, function: proc-video-pixel-formatter, pads: [sink, source], node: false}
  - {name: Processing 2, id: 11, kind: plain, function: proc-video-pixel-formatter, pads: [sink, source], node: false}

  - name: Camera 1
    id: 14
    kind: webcam
    node: false
    modes:
      # USB 2 carries large frames at the full rate only if they are compressed.
      - {code: YUYV8_1X16, sizes: [640x480, 160x120, 320x180, 320x240, 352x288, 640x360], intervals: *usual}
      - {code: YUYV8_1X16, sizes: 800x600, intervals: [1/20, 1/15, 1/10, 1/5]}
      - {code: YUYV8_1X16, sizes: 1280x720, intervals: [1/10, 1/5]}
      - {code: YUYV8_1X16, sizes: 1920x1080, intervals: 1/5}
      - code: JPEG_1X8
        sizes: [640x480, 160x120, 320x180, 320x240, 352x288, 640x360, 800x600, 1280x720, 1920x1080]
        intervals: *usual
    controls:
      brightness: {<<: *plain, min: -64, max: 64, default: 0}
      contrast: {<<: *plain, max: 64, default: 32}
      saturation: {<<: *plain, max: 128, default: 64}
      hue: {<<: *plain, min: -180, max: 180, default: 0}
      white_balance_automatic: {default: true, auto: {controls: white_balance_temperature, locked: true}}
      gamma: {<<: *plain, min: 50, max: 300, default: 100}
      gain: {max: 100, default: 0}
      power_line_frequency: {max: 2, default: 50 Hz}
      white_balance_temperature: {min: 2800, max: 6500, step: 10, default: 5000}
      sharpness: {<<: *plain, max: 6, default: 3}
      backlight_compensation: {max: 2, default: 0}
      auto_exposure:
        skip: [0, 2]
        default: Aperture Priority Mode
        auto: {controls: exposure_time_absolute, manual: Manual Mode, locked: true}
      exposure_time_absolute: {min: 1, max: 5000, default: 156}
      exposure_dynamic_framerate: {default: false}
      pan_absolute: {min: -36000, max: 36000, step: 3600, default: 0}
      tilt_absolute: {min: -36000, max: 36000, step: 3600, default: 0}
      focus_absolute: {max: 250, step: 5, default: 0}
      focus_automatic_continuous: {default: true, auto: {controls: focus_absolute, locked: true}}
      zoom_absolute: {min: 100, max: 400, default: 100}

links:
  - {from: Extension 3, to: Virtual Webcam, immutable: true}
  - {from: Processing 2, to: Extension 3, immutable: true}
  - {from: Camera 1, to: Processing 2, immutable: true}
