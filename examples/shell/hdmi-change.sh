#!/usr/bin/env bash
# HDMI changes resolution: a source-change event, then new timings.
#   vsubdevd run -p hdmi -- ./hdmi-change.sh
set -eu
input=$(media-ctl -e 'HDMI Bridge')

# The trace tells when the client has subscribed.
exec 3< <(vsubdevd trace)
read -r _ <&3
v4l2-ctl -d "$input" --wait-for-event source_change >event.log &
grep -m1 VIDIOC_SUBSCRIBE_EVENT <&3

vsubdevd signal 'HDMI Bridge' 1280x720p60
wait $!
grep 'source_change' event.log
v4l2-ctl -d "$input" --set-dv-bt-timings query
v4l2-ctl -d "$input" --get-dv-timings | grep 'Active width: 1280'
