version: 1
description: The ISI of an NXP i.MX8M Plus, with a YUV sensor, a crossbar and two scaling pipes

# The graph and the limits are those of the imx8-isi and imx-mipi-csis drivers.
# docs/isp.md lists where the board differs from them.
device:
  driver: mxc-isi
  model: FSL Capture Media Device
  bus_info: platform:32e00000.isi

anchors:
  - &format UYVY8_1X16/1920x1080 colorspace:srgb xfer:srgb ycbcr:601 quantization:full-range
  - &codes [
    UYVY8_1X16, RGB565_1X16, RGB888_1X24, Y8_1X8, Y10_1X10, Y12_1X12, Y14_1X14,
    SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
    SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14, SRGGB14_1X14]
  - &pipe
    kind: isi-pipe
    codes: *codes
    state:
      pads:
        - {pad: 0, format: *format}
        - {pad: 1, format: "YUV8_1X24/1920x1080 colorspace:srgb xfer:srgb ycbcr:601 quantization:lim-range"}
  - &capture
    kind: capture
    multiplanar: true
    card: mxc-isi-cap
    read: false
    node_mismatch_errno: EINVAL
    own_format_only: true
    controls: {horizontal_flip: {}, vertical_flip: {}}
    formats:
      - {pixel_format: YUYV, codes: &yuv [YUV8_1X24]}
      - {pixel_format: YUVA32, codes: *yuv}
      - {pixel_format: NV12, codes: *yuv}
      - {pixel_format: NV12M, codes: *yuv}
      - {pixel_format: NV16, codes: *yuv}
      - {pixel_format: NV16M, codes: *yuv}
      - {pixel_format: YUV444M, codes: *yuv}
      - {pixel_format: RGB565, codes: &rgb [RGB888_1X24]}
      - {pixel_format: RGB24, codes: *rgb}
      - {pixel_format: BGR24, codes: *rgb}
      - {pixel_format: XBGR32, codes: *rgb}
      - {pixel_format: ABGR32, codes: *rgb}
      - GREY
      - Y10
      - Y12
      - Y14
      - SBGGR8
      - SGBRG8
      - SGRBG8
      - SRGGB8
      - SBGGR10
      - SGBRG10
      - SGRBG10
      - SRGGB10
      - SBGGR12
      - SGBRG12
      - SGRBG12
      - SRGGB12
      - SBGGR14
      - SGBRG14
      - SGRBG14
      - SRGGB14

entities:
  # The inputs are two CSI-2 ports and memory. The driver starts with a port to
  # each pipe; here the one camera feeds both, so that both stream as they are.
  - name: crossbar
    kind: bridge
    function: vid-mux
    sinks: 3
    sources: 2
    codes: *codes
    size: {min: 1x1, max: 4096x8191}
    fields: [none]
    format: *format
    source_multiplexing: false
    routes: [0/0 -> 3/0, 1/0 -> 4/0]
    state:
      routes: [0/0 -> 3/0, 0/0 -> 4/0]

  - {<<: *pipe, name: mxc_isi.0}
  - {<<: *capture, name: mxc_isi.0.capture, size: {max: 4096x8191}}
  - {<<: *pipe, name: mxc_isi.1, max_width: 2048}
  - {<<: *capture, name: mxc_isi.1.capture, size: {max: 2048x8191}}

  - name: csis-32e40000.csi
    kind: csi2rx
    pads: [[sink, must-connect], [source, must-connect]]
    routing: false
    codes: *codes
    fields: [none]
    format: *format

  # The evaluation kit has an OV5640, which --sensor ov5640 gives. It is not the default,
  # since v4l2-compliance fails every sub-device with frame intervals.
  - name: yuv-sensor 1-003c
    kind: sensor
    codes: [UYVY8_1X16, RGB565_1X16, SBGGR8_1X8]
    format: *format
    active_area: (0,0)/1920x1440
    pixel_rate: 74_250_000
    line_length: 2200
    frame_length: 1125
    modes:
      - 1920x1080
      - {size: 1280x720, crop: "(0,180)/1920x1080"}
      - {size: 640x480, crop: "(0,0)/1920x1440"}

links:
  - {from: "crossbar:3", to: mxc_isi.0, immutable: true}
  - {from: mxc_isi.0, to: mxc_isi.0.capture, immutable: true}
  - {from: "crossbar:4", to: mxc_isi.1, immutable: true}
  - {from: mxc_isi.1, to: mxc_isi.1.capture, immutable: true}
  - {from: csis-32e40000.csi, to: "crossbar:0", immutable: true}
  - {from: yuv-sensor 1-003c, to: csis-32e40000.csi, immutable: true}
