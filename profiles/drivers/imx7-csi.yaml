version: 1
names: imx7-csi
anchors:
  # The driver only asks that both ends are YUV.
  - &yuv [UYVY8_2X8, UYVY8_1X16, YUYV8_2X8, YUYV8_1X16]
rules:
  - role: capture
    keys:
      fixed_stride: true
      read: false
      min_queued_buffers: 2
      formats: [
        {pixel_format: UYVY, codes: *yuv}, {pixel_format: YUYV, codes: *yuv},
        SBGGR8, SGBRG8, SGRBG8, SRGGB8, SBGGR10, SGBRG10, SGRBG10, SRGGB10,
        SBGGR12, SGBRG12, SGRBG12, SRGGB12, SBGGR14, SGBRG14, SGRBG14, SRGGB14,
        GREY, Y10, Y12, Y14]
