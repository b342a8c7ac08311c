#!/usr/bin/env bash
# A second process sets routes while the first streams: EBUSY, and the stream goes on.
#   vsubdevd run -p mux -- ./busy-routes.sh
set -eu
delivered() { vsubdevd status --json | jq '.boards[0].streams[0].delivered // 0'; }
await_frame() { until (($(delivered) > $1)); do kill -0 "$capture"; done; }

v4l2-ctl -d "$(media-ctl -e 'DMA 0')" --stream-user 2>/dev/null &
capture=$!
await_frame 0

media-ctl -R '"Bridge" [0/0 -> 2/1 [1], 1/0 -> 2/0 [1]]' 2>&1 | grep 'Device or resource busy'

await_frame "$(delivered)"
kill "$capture"
