# The Raspberry Pi 4 and older. There is no model of its ISP.
version: 1
names: unicam
signs: unicam-image
rules:
  - name: unicam-image
    keys:
      size: {min: 16x16, max: 16376x16376}
      stride_align: 32
      read: false
      frame_sync: true
      min_queued_buffers: 1
      formats: [
        YUYV, UYVY, YVYU, VYUY, RGB565,
        RGB24, {pixel_format: BGR24, codes: [BGR888_1X24, RGB888_1X24]}, # the latter in Raspberry Pi OS
        SBGGR8, SGBRG8, SGRBG8, SRGGB8,
        SBGGR10P, SGBRG10P, SGRBG10P, SRGGB10P, SBGGR10, SGBRG10, SGRBG10, SRGGB10,
        SBGGR12P, SGBRG12P, SGRBG12P, SRGGB12P, SBGGR12, SGBRG12, SGRBG12, SRGGB12,
        SBGGR14P, SGBRG14P, SGRBG14P, SRGGB14P, SBGGR14, SGBRG14, SGRBG14, SRGGB14,
        GREY, Y10P, Y10, Y12P, Y12, Y14P, Y14]
