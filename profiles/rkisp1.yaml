version: 1
description: The ISP of a Rockchip RK3399, with an IMX219 and two scaled outputs

# The graph and the limits are those of the rkisp1 driver. The ISP takes no
# parameters and makes no real statistics, so libcamera's handler for that driver
# could not run it: the driver's name is left at the default.
device:
  model: rkisp1
  bus_info: platform:rkisp1

anchors:
  - &raw SRGGB10_1X10/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
  - &yuv YUYV8_2X8/1920x1080 colorspace:srgb
  - &size {min: 32x32, max: 4416x3312}
  - &bayer [
    SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
    SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
    SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12]

entities:
  - name: rkisp1_isp
    kind: processor
    function: proc-video-pixel-formatter
    format: *raw
    codes: *bayer
    size: *size
    pads:
      - {flags: [sink, must-connect], crop: true}
      - {flags: sink, fixed: true, format: FIXED/1x1}
      - {flags: source, crop: true, format: *yuv}
      - {flags: source, fixed: true, format: FIXED/1x1}

  - &resizer
    name: rkisp1_resizer_mainpath
    kind: processor
    format: *yuv
    codes: YUYV8_2X8
    size: *size
    pads:
      - {flags: [sink, must-connect], crop: true}
      - {flags: [source, must-connect], scale: true, size: {min: 32x16}}

  - <<: *resizer
    name: rkisp1_resizer_selfpath
    pads:
      - {flags: [sink, must-connect], crop: true}
      - {flags: [source, must-connect], scale: true, keep_size: true, size: {min: 32x16, max: 1920x1920}}

  - {name: rkisp1_mainpath, kind: capture, multiplanar: true, size: {min: 32x16, max: 4416x3312}}
  - {name: rkisp1_selfpath, kind: capture, multiplanar: true, size: {min: 32x16, max: 1920x1920}}
  - {name: rkisp1_stats, kind: capture, metadata: true}
  - {name: rkisp1_params, kind: capture, metadata: true, pads: [source]}

  - name: rkisp1_csi
    kind: csi2rx
    pads: [[sink, must-connect], [source, must-connect]]
    routing: false
    format: *raw
    codes: *bayer
    size: *size

  - name: imx219 1-0010
    use: imx219
    state:
      pads:
        - {pad: 0, format: *raw}

links:
  - {from: rkisp1_csi, to: rkisp1_isp}
  - {from: rkisp1_isp, to: rkisp1_resizer_mainpath}
  - {from: rkisp1_resizer_mainpath, to: rkisp1_mainpath, immutable: true}
  - {from: rkisp1_isp, to: rkisp1_resizer_selfpath}
  - {from: rkisp1_resizer_selfpath, to: rkisp1_selfpath, immutable: true}
  - {from: rkisp1_params, to: "rkisp1_isp:1", immutable: true}
  - {from: "rkisp1_isp:3", to: rkisp1_stats, immutable: true}
  - {from: imx219 1-0010, to: rkisp1_csi}
