version: 1
names: sun6i-csi
anchors:
  - &yuv [YUYV8_2X8, YVYU8_2X8, UYVY8_2X8, VYUY8_2X8, YUYV8_1X16, YVYU8_1X16, UYVY8_1X16, VYUY8_1X16]
rules:
  - role: capture
    keys:
      size: {min: 32x32, max: 4800x4800}
      size_align: 2x2
      fixed_stride: true
      read: false
      min_queued_buffers: 2
      node_mismatch_errno: EINVAL
      formats: [
        SBGGR8, SGBRG8, SGRBG8, SRGGB8, SBGGR10, SGBRG10, SGRBG10, SRGGB10,
        SBGGR12, SGBRG12, SGRBG12, SRGGB12, RGB565, RGB565X, YUYV, YVYU, UYVY, VYUY,
        {pixel_format: NV16, codes: *yuv}, {pixel_format: NV61, codes: *yuv}, {pixel_format: YUV422P, codes: *yuv},
        {pixel_format: NV12, codes: *yuv}, {pixel_format: NV21, codes: *yuv},
        {pixel_format: YUV420, codes: *yuv}, {pixel_format: YVU420, codes: *yuv}, JPEG]
