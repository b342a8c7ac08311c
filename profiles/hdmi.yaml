version: 1
description: An HDMI to CSI-2 bridge with DV timings, an EDID and source-change events

device:
  model: HDMI input
  bus_info: platform:hdmi

entities:
  - name: HDMI Bridge
    kind: hdmi
    timings: 1920x1080p60

  - name: Receiver
    kind: csi2rx
    format: RGB888_1X24/1920x1080 colorspace:srgb

  - name: Capture
    kind: capture

links:
  - {from: HDMI Bridge, to: Receiver, immutable: true}
  - {from: Receiver, to: Capture, immutable: true}
