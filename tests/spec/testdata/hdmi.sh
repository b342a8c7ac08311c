# vsubdevd -p hdmi
hdmi='HDMI Bridge'
pad "$hdmi" 0 fmt:RGB888_1X24/1920x1080
says 'dv.detect:BT.656/1120 1920x1080p60 (2200x1125)' media-ctl -p
says 'Maximum PClock: 165000000' on "$hdmi" --get-dv-timings-cap
says 'power_present: 1' on "$hdmi" -C power_present

index=$(on "$hdmi" --list-dv-timings | awk '/Index/ { i = $2 } /CTA-861 VIC: 4$/ { print i; exit }')
on "$hdmi" --set-dv-bt-timings "index=$index"
pad "$hdmi" 0 /1280x720
says 'Active width: 1920' on "$hdmi" --query-dv-timings
says 'Numerical result out of range' on "$hdmi" --set-dv-bt-timings width=3840,height=2160,pixelclock=594000000
on "$hdmi" --set-dv-bt-timings query
pad "$hdmi" 0 /1920x1080

on "$hdmi" --set-edid type=hdmi
on "$hdmi" --get-edid format=raw,file=edid
says 256 stat -c %s edid
says '00 ff ff ff ff ff ff 00' od -A n -t x1 edid
on "$hdmi" --clear-edid 0
if on "$hdmi" --get-edid | grep '00 ff ff'; then exit 1; fi

on "$hdmi" --log-status >/dev/null
[[ $WAY == run ]] || says 'power_present=1' cat "$DAEMON_LOG"
