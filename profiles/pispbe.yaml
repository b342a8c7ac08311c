version: 1
description: The back end of a Raspberry Pi 5's ISP, which works from memory to memory

device:
  driver: pispbe
  bus_info: platform:1000880000.pisp_be
  hw_revision: 0x2252701
  # rpicam-apps and Picamera2 take their buffers from one of these.
  heap_aliases: [vidbuf_cached, "linux,cma"]

anchors:
  - &input {kind: pisp-be-node, carries: input}
  - &output {kind: pisp-be-node, carries: output}

entities:
  - {name: pispbe, kind: pisp-be, node: false}
  - {<<: *input, name: pispbe-input}
  - {<<: *input, name: pispbe-tdn_input}
  - {<<: *input, name: pispbe-stitch_input}
  - {<<: *output, name: pispbe-output0}
  - {<<: *output, name: pispbe-output1}
  - {<<: *output, name: pispbe-tdn_output}
  - {<<: *output, name: pispbe-stitch_output}
  - {name: pispbe-config, kind: pisp-be-node, carries: config}

links:
  - {from: pispbe-input, to: "pispbe:0", immutable: true}
  - {from: pispbe-tdn_input, to: "pispbe:1", immutable: true}
  - {from: pispbe-stitch_input, to: "pispbe:2", immutable: true}
  - {from: "pispbe:3", to: pispbe-output0, immutable: true}
  - {from: "pispbe:4", to: pispbe-output1, immutable: true}
  - {from: "pispbe:5", to: pispbe-tdn_output, immutable: true}
  - {from: "pispbe:6", to: pispbe-stitch_output, immutable: true}
  - {from: pispbe-config, to: "pispbe:7", immutable: true}
