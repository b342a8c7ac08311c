#!/usr/bin/env bash
# Frames stop in mid-stream, and a stop and restart recovers.
#   vsubdevd run -p mux --unpaced -- ./stall.sh
set -eu
capture() { v4l2-ctl -d "$(media-ctl -e 'DMA 0')" --stream-user --stream-poll --stream-count 10 --verbose; }

vsubdevd fault add 'Sensor A' --frames stall --after 5
capture >stalled.log 2>&1 || true
grep -c dqbuf stalled.log | grep -x 5
grep 'select timeout' stalled.log

capture 2>&1 | grep -c dqbuf | grep -x 10
