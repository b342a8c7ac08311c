#!/usr/bin/env bash
# A sensor whose start times out: STREAMON gives EIO, and works once the fault is cleared.
#   vsubdevd run -p mux -- ./start-timeout.sh
set -eu
capture() { v4l2-ctl -d "$(media-ctl -e 'DMA 0')" --stream-user --stream-count 3 --verbose 2>&1; }

vsubdevd fault add 'Sensor A' --ioctl VIDIOC_STREAMON --delay 500ms --errno EIO
capture | grep 'VIDIOC_STREAMON returned -1 (Input/output error)'

vsubdevd fault clear
capture | grep -c 'dqbuf' | grep -x 3
