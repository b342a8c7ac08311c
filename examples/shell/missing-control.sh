#!/usr/bin/env bash
# A sensor without a mandatory control: libcamera rejects it.
#   vsubdevd run -p no-vblank.yaml -- ./missing-control.sh
set -eu
cam --list >cameras.log 2>&1
grep 'Mandatory V4L2 control 0x009e0901 not available' cameras.log
if grep '^1: ' cameras.log; then exit 1; fi
