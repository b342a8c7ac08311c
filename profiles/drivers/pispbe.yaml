version: 1
names: pispbe
signs: pispbe-*
board: pispbe
device:
  heap_aliases: [vidbuf_cached, "linux,cma"]
