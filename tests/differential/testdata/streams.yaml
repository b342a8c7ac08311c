version: 1
description: What scripts/stages/streams.rig.c makes of the kernel's routing helpers

anchors:
  - &part
    kind: bridge
    function: vid-if-bridge
    log_status: false
    format: Y8_1X8/32x32
    codes: [Y8_1X8, Y10_1X10]
    fields: []
    size: {min: 16x16, max: 64x64}

entities:
  - {<<: *part, name: Source A, pads: [source], routing: false}
  - {<<: *part, name: Source B, pads: [source], routing: false}
  - {<<: *part, name: Mux, sinks: 2, sources: 2, duplication: false, sink_mixing: false, max_table: 3}
  - <<: *part
    name: Cropper
    kind: processor
    pads: [{flags: sink, crop: true}, source]
    routes: [0/0 -> 1/0, 0/1 -> 1/1]
    quirks: [{stream: 0, interval: 1/30}, {stream: 1, interval: 1/30}]
  - {<<: *part, name: Demux, kind: csi2rx, sources: 2, source_multiplexing: false}
  - <<: *part
    name: Switch
    sinks: 2
    sources: 2
    routes: [0/0 -> 2/0, 1/0 -> 3/0]
    duplication: false
    sink_multiplexing: false
    source_mixing: false
  - {name: Capture 0, kind: capture, format: GREY/32x32}
  - {name: Capture 1, kind: capture, format: GREY/32x32}

links:
  - {from: Source A, to: "Mux:0", immutable: true}
  - {from: Source B, to: "Mux:1", immutable: true}
  - {from: "Mux:2", to: Cropper, immutable: true}
  - {from: Cropper, to: Demux, immutable: true}
  - {from: "Demux:1", to: Capture 0, immutable: true}
  - {from: "Demux:2", to: Capture 1, immutable: true}
