#!/usr/bin/env bash
# A wrong Bayer order on the video node: REQBUFS and QBUF succeed, STREAMON gives
# EPIPE, and status names the link.
#   vsubdevd run -p mux -- ./bayer-order.sh
set -eu
video=$(media-ctl -e 'DMA 0')

v4l2-ctl -d "$video" --set-fmt-video pixelformat=BG10 --stream-user --stream-count 3 --verbose >capture.log 2>&1 || true
grep 'VIDIOC_REQBUFS returned 0' capture.log
grep -m1 'VIDIOC_QBUF returned 0' capture.log
grep 'VIDIOC_STREAMON returned -1 (Broken pipe)' capture.log
vsubdevd status | grep "MISMATCH on link 'Receiver':1 -> 'DMA 0':0.*SRGGB10.*SBGGR10"

# It also knows the remedy.
eval "$(vsubdevd status --json | jq -r '.boards[0].mismatches[0].mend')"
v4l2-ctl -d "$video" --stream-user --stream-count 3 --verbose 2>&1 | grep -c dqbuf | grep -x 3
