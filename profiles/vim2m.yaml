version: 1
description: The kernel's memory-to-memory test driver, with two queues to each open file

device:
  driver: vim2m
  model: vim2m
  bus_info: platform:vim2m

entities:
  - {name: vim2m-source, id: 1, kind: vim2m, log_status: false}
  - {name: vim2m-proc, id: 3, kind: plain, function: proc-video-scaler, pads: [sink, source], node: false}
  - {name: vim2m-sink, id: 6, kind: capture, node_of: vim2m-source}

links:
  - {from: vim2m-source, to: vim2m-proc, immutable: true}
  - {from: vim2m-proc, to: vim2m-sink, immutable: true}
