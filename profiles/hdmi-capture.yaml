version: 1
description: The hdmi board, set up through its video node as HDMI capture programs expect

device:
  model: HDMI capture
  bus_info: platform:hdmi-capture

entities:
  - {name: HDMI Bridge, kind: hdmi, timings: 1920x1080p60}
  - {name: Receiver, kind: csi2rx}

  - name: Capture
    kind: capture
    drives_source: true
    inherit_controls: true
    formats: [UYVY, RGB24]
    format: UYVY/1920x1080

links:
  - {from: HDMI Bridge, to: Receiver, immutable: true}
  - {from: Receiver, to: Capture, immutable: true}
