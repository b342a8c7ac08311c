#!/usr/bin/env bash
# The board is unplugged during capture: ENODEV, and capture works after plug.
#   vsubdevd run -p mux -- ./unplug.sh
set -eu
video=$(media-ctl -e 'DMA 0')

v4l2-ctl -d "$video" --stream-user --verbose >capture.log 2>&1 &
until grep -qs dqbuf capture.log; do kill -0 $!; done

vsubdevd unplug
wait $! || true
grep -m1 'No such device' capture.log
test ! -e "$video"

vsubdevd plug
v4l2-ctl -d "$video" --stream-user --stream-count 3 --verbose 2>&1 | grep -c dqbuf | grep -x 3
