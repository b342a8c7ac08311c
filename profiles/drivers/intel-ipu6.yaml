version: 1
names: [intel-ipu6, intel-ipu7]
signs: Intel IPU? *
rules:
  - role: capture
    keys:
      size: {min: 2x2, max: 4672x3416}
      stride_align: 64
      read: false
      min_queued_buffers: 1
      formats: [
        SBGGR12, SGBRG12, SGRBG12, SRGGB12, SBGGR10, SGBRG10, SGRBG10, SRGGB10,
        SBGGR8, SGBRG8, SGRBG8, SRGGB8, SBGGR12P, SGBRG12P, SGRBG12P, SRGGB12P,
        SBGGR10P, SGBRG10P, SGRBG10P, SRGGB10P, UYVY, YUYV, RGB565,
        {pixel_format: BGR24, codes: RGB888_1X24}]
