version: 1
names: uvcvideo
board: webcam
# A dump has no USB ids. These are those of Linux's own webcam gadget.
device:
  usb: {vendor: 0x1d6b, product: 0x0102}
rules:
  - {role: camera, like: Camera 1}
  - {role: capture, like: Virtual Webcam}
  - {role: padless, like: Virtual Webcam Metadata}
