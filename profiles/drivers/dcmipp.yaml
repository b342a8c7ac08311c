version: 1
names: dcmipp
rules:
  - name: dcmipp_dump_capture
    keys:
      size: {min: 16x16, max: 4096x2160}
      fixed_stride: true
      read: false
      min_queued_buffers: 1
      node_mismatch_errno: EINVAL
      formats: [RGB565, YUYV, YVYU, UYVY, VYUY, GREY, SBGGR8, SGBRG8, SGRBG8, SRGGB8, JPEG]
