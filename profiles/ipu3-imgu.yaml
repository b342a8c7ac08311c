version: 1
description: The ImgU of Intel's IPU3 alone, a memory-to-memory ISP with two pipes

# The graph and the limits are those of the ipu3-imgu driver. A pipe works once
# every node streams whose link is enabled.
device:
  driver: ipu3-imgu
  model: ipu3-imgu
  bus_info: PCI:0000:00:05.0

anchors:
  - &image
    kind: capture
    multiplanar: true
    formats: [{pixel_format: NV12, codes: FIXED}]
    format: NV12/1920x1080
    size: {min: 32x32, max: 4224x3136}
    size_align: 2x2
    stride_align: 64
    fixed_stride: true
    read: false
    min_buffers: 1
  - &input
    <<: *image
    pads: [source]
    formats:
      - {pixel_format: IPU3_SGRBG10, codes: FIXED}
      - {pixel_format: IPU3_SBGGR10, codes: FIXED}
      - {pixel_format: IPU3_SGBRG10, codes: FIXED}
      - {pixel_format: IPU3_SRGGB10, codes: FIXED}
    format: IPU3_SGRBG10/1920x1080
  - &output {<<: *image, size_align: 8x4}
  - &metadata {kind: capture, metadata: true, read: false, min_buffers: 1}
  - &parameters {<<: *metadata, pads: [source], formats: [{fourcc: ip3p, size: 39328, description: IPU3 processing parameters}]}
  - &statistics {<<: *metadata, formats: [{fourcc: ip3s, size: 125664, description: IPU3 3A statistics}]}

entities:
  - {name: ipu3-imgu 0, kind: ipu3-imgu}
  - {<<: *input, name: ipu3-imgu 0 input}
  - {<<: *parameters, name: ipu3-imgu 0 parameters}
  - {<<: *output, name: ipu3-imgu 0 output}
  - {<<: *image, name: ipu3-imgu 0 viewfinder}
  - {<<: *statistics, name: ipu3-imgu 0 3a stat}

  - {name: ipu3-imgu 1, kind: ipu3-imgu}
  - {<<: *input, name: ipu3-imgu 1 input}
  - {<<: *parameters, name: ipu3-imgu 1 parameters}
  - {<<: *output, name: ipu3-imgu 1 output}
  - {<<: *image, name: ipu3-imgu 1 viewfinder}
  - {<<: *statistics, name: ipu3-imgu 1 3a stat}

links:
  - {from: ipu3-imgu 0 input, to: "ipu3-imgu 0:0", enabled: false}
  - {from: ipu3-imgu 0 parameters, to: "ipu3-imgu 0:1", enabled: false}
  - {from: "ipu3-imgu 0:2", to: ipu3-imgu 0 output, immutable: true}
  - {from: "ipu3-imgu 0:3", to: ipu3-imgu 0 viewfinder, enabled: false}
  - {from: "ipu3-imgu 0:4", to: ipu3-imgu 0 3a stat, enabled: false}
  - {from: ipu3-imgu 1 input, to: "ipu3-imgu 1:0", enabled: false}
  - {from: ipu3-imgu 1 parameters, to: "ipu3-imgu 1:1", enabled: false}
  - {from: "ipu3-imgu 1:2", to: ipu3-imgu 1 output, immutable: true}
  - {from: "ipu3-imgu 1:3", to: ipu3-imgu 1 viewfinder, enabled: false}
  - {from: "ipu3-imgu 1:4", to: ipu3-imgu 1 3a stat, enabled: false}
