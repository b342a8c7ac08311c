version: 1
description: An IMX219 sensor with a lens, on a board that libcamera accepts

# libcamera's simple pipeline knows this driver, and gives it the software ISP.
device:
  driver: j721e-csi2rx
  model: TI-CSI2RX
  bus_info: platform:30102000.ticsi2rx
  hw_revision: 1

entities:
  - name: imx219 1-0010
    use: imx219
    ancillary: dw9714 1-000c
    state:
      pads:
        - {pad: 0, format: "SRGGB10_1X10/1920x1080 colorspace:raw xfer:none ycbcr:601 quantization:full-range"}

  - name: dw9714 1-000c
    kind: lens

  - name: 30102000.ticsi2rx
    kind: csi2rx
    format: SRGGB10_1X10/1920x1080 colorspace:raw

  - name: 30102000.ticsi2rx context 0
    kind: capture

links:
  - {from: imx219 1-0010, to: 30102000.ticsi2rx, immutable: true}
  - {from: 30102000.ticsi2rx, to: 30102000.ticsi2rx context 0, immutable: true}
