#!/usr/bin/env bash
# The board is unplugged during capture: ENODEV, and capture works after plug.
#   vsubdevd run -p mux --unpaced -- ./unplug.sh
set -eu
video=$(media-ctl -e 'DMA 0')

# v4l2-ctl prints "<" for a frame. The stall leaves it waiting for the fourth.
vsubdevd fault add 'Sensor A' --frames stall --after 3
v4l2-ctl -d "$video" --stream-user >unplug.log 2>&1 &
until grep -qsz '<.*<.*<' unplug.log; do kill -0 $!; done

vsubdevd unplug
wait $! || true
grep 'VIDIOC_DQBUF: failed: No such device' unplug.log
test ! -e "$video"

vsubdevd plug
v4l2-ctl -d "$video" --stream-user --stream-count 3 --verbose 2>&1 | grep -c dqbuf | grep -x 3
