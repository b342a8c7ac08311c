version: 1
names: j721e-csi2rx
rules:
  - role: capture
    keys:
      card: j721e-csi2rx
      fixed_stride: true
      read: false
      min_queued_buffers: 1
      formats: [
        YUYV, UYVY, YVYU, VYUY, SBGGR8, SGBRG8, SGRBG8, SRGGB8, GREY,
        SBGGR10, SGBRG10, SGRBG10, SRGGB10, RGB565X, XBGR32, RGBX32,
        SBGGR12, SGBRG12, SGRBG12, SRGGB12] # these in TI's own kernels
