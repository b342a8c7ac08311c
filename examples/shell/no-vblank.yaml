version: 1
description: A sensor whose driver lacks V4L2_CID_VBLANK

device: {driver: j721e-csi2rx}

entities:
  - name: imx219 1-0010
    use: imx219
    controls:
      vertical_blanking: null
  - {name: Receiver, kind: csi2rx}
  - {name: Capture, kind: capture}

links:
  - {from: imx219 1-0010, to: Receiver}
  - {from: Receiver, to: Capture}
