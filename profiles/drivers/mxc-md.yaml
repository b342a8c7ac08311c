# The ISI in NXP's own kernels, which is set up through its nodes and converts colours.
version: 1
names: mxc-md
signs: [mxc-mipi-csi2.?, mxc-parallel-csi]
anchors:
  - &colour [UYVY8_1X16, YUYV8_1X16, UYVY8_2X8, YUYV8_2X8, RGB888_1X24]
rules:
  - name: mxc_isi.?.capture
    keys:
      multiplanar: true
      read: false
      formats: [
        {pixel_format: RGB565, codes: *colour}, {pixel_format: RGB24, codes: *colour}, {pixel_format: BGR24, codes: *colour},
        {pixel_format: YUYV, codes: *colour}, {pixel_format: NV12, codes: *colour}, {pixel_format: NV12M, codes: *colour},
        {pixel_format: YUV444M, codes: *colour}, {pixel_format: XBGR32, codes: *colour}, {pixel_format: ABGR32, codes: *colour}]
