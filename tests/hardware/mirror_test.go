package hardware

import "testing"

func TestMirrorVimc(t *testing.T) {
	besideVimc(t, `
		start $HOW --mirror /dev/media0
		sensor=$(node 'Sensor A')
		plain() { "$@" -p | grep -v 'device node name'; }

		# A change on the real device shows, and a client that waits hears of it.
		ours python3 client.py event $sensor 3 0x980900 listening &
		until [ -e listening ]; do kill -0 $!; sleep 0.1; done
		v4l2-ctl -d /dev/v4l-subdev0 -c brightness=11
		wait $!
		media-ctl -V '"Sensor A":0[fmt:SBGGR8_1X8/320x240],"Scaler":0[fmt:BGR888_1X24/800x600 crop:(8,8)/400x300]'
		media-ctl -l '"Debayer A":1->"Scaler":0[0]'
		v4l2-ctl -d /dev/video0 -v width=320,height=240,pixelformat=BA81
		diff <(plain media-ctl) <(plain ours media-ctl -d $MEDIA)
		has 'brightness: 11' ours v4l2-ctl -d $sensor -C brightness
		has 320/240 ours v4l2-ctl -d $(node 'Raw Capture 0') -V

		# The real device shows nothing that is done to the copy.
		describe /dev/media0 >before
		ours v4l2-ctl -d $sensor -c contrast=22,hue=0
		ours media-ctl -d $MEDIA -V '"Debayer B":0[fmt:SBGGR8_1X8/128x96]' -l '"Debayer B":1->"Scaler":0[1]'
		ours v4l2-ctl -d $(node 'Raw Capture 0') --stream-user --stream-count 2 --stream-to frames
		[ $(stat -c %s frames) = 153600 ]
		describe /dev/media0 | diff before -

		# What was written stays, even a value that it had already; the rest follows.
		v4l2-ctl -d /dev/v4l-subdev0 -c contrast=33,hue=44,brightness=55
		media-ctl -V '"Debayer B":0[fmt:SBGGR8_1X8/256x192]'
		has $'brightness: 55\ncontrast: 22\nhue: 0' ours v4l2-ctl -d $sensor -C brightness,contrast,hue
		has RGB888_1X24/128x96 ours media-ctl -d $MEDIA -p -e 'Debayer B'
		has '"Debayer B":1 [ENABLED]' ours media-ctl -d $MEDIA -p

		vsubdevd reset --socket /tmp/ours
		diff <(plain media-ctl) <(plain ours media-ctl -d $MEDIA)
		has 'contrast: 33' ours v4l2-ctl -d $sensor -C contrast
	`, nil)
}

func TestMirrorDaemon(t *testing.T) {
	besideDaemon(t, `
		start $HOW --mirror /dev/media0 --mirror /dev/media1 --mirror /dev/media2
		first=${MEDIA#/dev/media}
		media-ctl -R '"Bridge"[1/0->2/5[1]]' -V '"Bridge":1/0[fmt:SRGGB8_1X8/320x240],"Sensor A":0[fmt:SRGGB8_1X8/1280x720]'
		diff <(media-ctl -p | grep -v 'node name') <(ours media-ctl -d $MEDIA -p | grep -v 'node name')
		diff <(v4l2-ctl -d $(real_node 'Sensor A') -L) <(ours v4l2-ctl -d $(node 'Sensor A') -L)
		ours media-ctl -d $MEDIA -R '"Bridge"[0/0->2/7[1]]'
		has '0/0 -> 2/7' ours media-ctl -d $MEDIA -p
		lacks '0/0 -> 2/7' media-ctl -p

		MEDIA=/dev/media$((first + 1)) REAL=/dev/media1
		hdmi=$(node 'HDMI Bridge') real=$(real_node 'HDMI Bridge')
		ours python3 client.py event $hdmi 5 0 listening &
		until [ -e listening ]; do kill -0 $!; sleep 0.1; done
		vsubdevd signal --socket /tmp/real 'HDMI Bridge' 1280x720p60
		wait $!
		v4l2-ctl -d $real --set-dv-bt-timings query --set-edid type=hdmi
		has 'Active width: 1280' ours v4l2-ctl -d $hdmi --get-dv-timings
		diff <(v4l2-ctl -d $real --get-edid) <(ours v4l2-ctl -d $hdmi --get-edid)
		ours v4l2-ctl -d $hdmi --clear-edid 0

		MEDIA=/dev/media$((first + 2)) REAL=/dev/media2
		v4l2-ctl -d $(real_node Sensor) -c table=3,label=front,gain_automatic=0
		diff <(v4l2-ctl -d $(real_node Sensor) -L -C table) <(ours v4l2-ctl -d $(node Sensor) -L -C table)
		ours python3 client.py arrays $(node Sensor)
		ours v4l2-ctl -d $(node Sensor) -c gain_automatic=1
		has inactive ours v4l2-ctl -d $(node Sensor) -l
		lacks inactive v4l2-ctl -d $(real_node Sensor) -l
	`, checkOnlyReads)
}
