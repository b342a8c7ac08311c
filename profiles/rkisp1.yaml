version: 1
description: The ISP of a Rockchip RK3399, with an IMX219 and two scaled outputs

# The graph and the rules are those of the rkisp1 driver. docs/isp.md lists where
# the board differs from it. It starts set up for 1080p, so that it streams as it is.
device:
  driver: rkisp1
  hw_revision: 10

anchors:
  - &raw SRGGB10_1X10/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range
  - &yuv YUYV8_2X8/1920x1080 colorspace:srgb xfer:srgb ycbcr:601 quantization:lim-range
  - &all (0,0)/1920x1080
  - &resizer
    kind: rkisp1-resizer
    state:
      pads:
        - {pad: 0, format: *yuv, crop: *all}
        - {pad: 1, format: *yuv}
  - &path {kind: capture, multiplanar: true, read: false, min_queued_buffers: 3}

entities:
  - name: rkisp1_isp
    kind: rkisp1-isp
    state:
      pads:
        - {pad: 0, format: *raw, crop: *all}
        - {pad: 2, format: *yuv, crop: *all}

  - {<<: *resizer, name: rkisp1_resizer_mainpath}
  - {<<: *resizer, name: rkisp1_resizer_selfpath, self_path: true}

  - <<: *path
    name: rkisp1_mainpath
    fixed_stride: true
    size: {min: 32x16, max: 4416x3312}
    formats:
      - {pixel_format: YUYV, codes: &yuv422 [YUYV8_2X8]}
      - {pixel_format: YUV422P, codes: *yuv422}
      - {pixel_format: NV16, codes: *yuv422}
      - {pixel_format: NV61, codes: *yuv422}
      - {pixel_format: NV16M, codes: *yuv422}
      - {pixel_format: NV61M, codes: *yuv422}
      - {pixel_format: YVU422M, codes: *yuv422}
      - {pixel_format: GREY, codes: *yuv422}
      - {pixel_format: NV21, codes: &yuv420 [YUYV8_1_5X8]}
      - {pixel_format: NV12, codes: *yuv420}
      - {pixel_format: NV21M, codes: *yuv420}
      - {pixel_format: NV12M, codes: *yuv420}
      - {pixel_format: YUV420, codes: *yuv420}
      - {pixel_format: YVU420, codes: *yuv420}
      - SRGGB8
      - SGRBG8
      - SGBRG8
      - SBGGR8
      - SRGGB10
      - SGRBG10
      - SGBRG10
      - SBGGR10
      - SRGGB12
      - SGRBG12
      - SGBRG12
      - SBGGR12

  - <<: *path
    name: rkisp1_selfpath
    size: {min: 32x16, max: 1920x1920}
    formats:
      - {pixel_format: YUYV, codes: *yuv422}
      - {pixel_format: YUV422P, codes: *yuv422}
      - {pixel_format: NV16, codes: *yuv422}
      - {pixel_format: NV61, codes: *yuv422}
      - {pixel_format: NV16M, codes: *yuv422}
      - {pixel_format: NV61M, codes: *yuv422}
      - {pixel_format: YVU422M, codes: *yuv422}
      - {pixel_format: GREY, codes: *yuv422}
      - {pixel_format: XBGR32, codes: *yuv422}
      - {pixel_format: RGB565, codes: *yuv422}
      - {pixel_format: NV21, codes: *yuv420}
      - {pixel_format: NV12, codes: *yuv420}
      - {pixel_format: NV21M, codes: *yuv420}
      - {pixel_format: NV12M, codes: *yuv420}
      - {pixel_format: YUV420, codes: *yuv420}
      - {pixel_format: YVU420, codes: *yuv420}

  - name: rkisp1_stats
    kind: capture
    card: rkisp1_stats
    metadata: true
    read: false
    formats: [{pixel_format: RK1S, size: 260}]

  - name: rkisp1_params
    kind: capture
    card: rkisp1_params
    metadata: true
    pads: [source]
    formats: [{pixel_format: RK1P, size: 3048}, {pixel_format: RK1E, size: 4400}]

  - name: rkisp1_csi
    kind: bridge
    pads: [[sink, must-connect], [source, must-connect]]
    routing: false
    format: *raw
    fields: [none]
    size: {min: 32x32, max: 4416x3312}
    codes: [
      SRGGB10_1X10, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10,
      SRGGB12_1X12, SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12,
      SRGGB8_1X8, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8,
      YUYV8_1X16, YVYU8_1X16, UYVY8_1X16, VYUY8_1X16]

  # libcamera's tuning for this pair has a white balance, and no colour matrix.
  - name: imx219 1-0010
    use: imx219
    raw_colour: cast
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
