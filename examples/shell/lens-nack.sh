#!/usr/bin/env bash
# A lens that no longer acknowledges: setting the focus gives EREMOTEIO.
#   vsubdevd run -p imx219 -- ./lens-nack.sh
set -eu
lens=$(media-ctl -e 'dw9714 1-000c')
v4l2-ctl -d "$lens" -c focus_absolute=100

vsubdevd fault add 'dw9714 1-000c' --control focus_absolute --errno EREMOTEIO
v4l2-ctl -d "$lens" -c focus_absolute=500 2>&1 | grep 'focus_absolute: Remote I/O error'

# The failed call has changed nothing.
v4l2-ctl -d "$lens" -C focus_absolute | grep -x 'focus_absolute: 100'
