package hardware

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/tests/differential"
)

func TestForwardCompliance(t *testing.T) {
	besideVimc(t, `
		v4l2-compliance -m /dev/media0 >real
		rmmod vimc; modprobe vimc
		start $HOW --forward /dev/media0
		ours v4l2-compliance -m $MEDIA >forwarded || true
	`, func(t *testing.T, r bench.Result) {
		checkCompliant(t, r.Text(t, "forwarded"))
		if diff := cmp.Diff(verdicts(r.Text(t, "real")), verdicts(r.Text(t, "forwarded"))); diff != "" {
			t.Errorf("v4l2-compliance (-vimc +forwarded):\n%s", diff)
		}
	})
}

func TestForwardDifferential(t *testing.T) {
	r := differential.Record(t, bench.New(t), differential.Plan{Seed: 5, Calls: 4000})
	r.Run(t, "--forward /dev/media0").Check(t)
	r.Serve(t, "--forward /dev/media0").Check(t)
}

func TestForwardVimc(t *testing.T) {
	besideVimc(t, `
		chmod 600 /dev/v4l-subdev1; chmod 666 /dev/v4l-subdev2
		start $HOW --forward /dev/media0 $([ $HOW = run ] || echo --mode 666)
		sensor=$(node 'Sensor A')
		[ $HOW = run ] || [ $sensor != /dev/v4l-subdev0 ]
		ours python3 client.py files $sensor $OURS /dev/v4l-subdev0
		ours python3 client.py waits $sensor
		ours python3 client.py unknown $sensor

		# Writes reach the hardware, the status is current, and video nodes stream.
		ours media-ctl -d $MEDIA -V '"Sensor A":0[fmt:SBGGR8_1X8/320x240]' -l '"Debayer A":1->"Scaler":0[0]'
		has SBGGR8_1X8/320x240 media-ctl -p -e 'Sensor A'
		media-ctl -V '"Sensor B":0[fmt:SGRBG8_1X8/322x242]'
		has 322x242 vsubdevd status --socket /tmp/ours
		ours v4l2-ctl -d $(node 'Raw Capture 0') -v width=320,height=240,pixelformat=BA81 --stream-mmap --stream-count 2 --stream-to frames
		[ $(stat -c %s frames) = 153600 ]

		# The real node decides who may open ours, as it is now.
		may() { ours as-user sh -c "exec 2>/dev/null 3<>$(node "$1")"; }
		if may 'Sensor B'; then exit 1; fi
		may 'Debayer A'
		chmod 600 /dev/v4l-subdev2
		if may 'Debayer A'; then exit 1; fi

		ours python3 client.py gone $sensor $MEDIA 'touch unbind; until [ -e unbound ]; do sleep 0.1; done' &
		until [ -e unbind ]; do kill -0 $!; sleep 0.1; done
		driver=/sys/bus/platform/drivers/vimc
		basename $driver/vimc* >$driver/unbind
		touch unbound
		wait $!
	`, func(t *testing.T, r bench.Result) {
		if n := strings.Count(r.Text(t, "ours.log"), "not passed on"); n == 0 || n > 32 {
			t.Errorf("300 unknown ioctls gave %d lines of log", n)
		}
	})
}

func TestReadOnlyShieldsVimc(t *testing.T) {
	besideVimc(t, `
		describe /dev/media0 >before
		start $HOW --forward /dev/media0 --read-only
		sensor=$(node 'Sensor A') video=$(node 'Raw Capture 0')
		ours python3 client.py shielded $sensor $video
		has 'not permitted' ours sh -c "media-ctl -d $MEDIA -v -l '\"Debayer A\":1->\"Scaler\":0[0]' 2>&1"
		has 'brightness: 128' ours v4l2-ctl -d $sensor -C brightness
		has 640/480 ours v4l2-ctl -d $video -V
		has Read-Only ours v4l2-ctl -d $sensor -D
		describe /dev/media0 | diff before -
	`, nil)
}

func TestForwardDaemon(t *testing.T) {
	besideDaemon(t, `
		start $HOW --forward /dev/media0 --forward /dev/media1 --forward /dev/media2
		first=${MEDIA#/dev/media}
		ours media-ctl -d $MEDIA -R '"Bridge"[1/0->2/5[1]]'
		has '1/0 -> 2/5' media-ctl -p
		has '1/0 -> 2/5' ours media-ctl -d $MEDIA -p

		MEDIA=/dev/media$((first + 1)) REAL=/dev/media1
		hdmi=$(node 'HDMI Bridge')
		ours v4l2-ctl -d $hdmi --set-edid type=hdmi
		diff <(v4l2-ctl -d $(real_node 'HDMI Bridge') --get-edid) <(ours v4l2-ctl -d $hdmi --get-edid)
		has '00 ff ff ff' v4l2-ctl -d $(real_node 'HDMI Bridge') --get-edid
		vsubdevd signal --socket /tmp/real 'HDMI Bridge' 1280x720p60
		ours v4l2-ctl -d $hdmi --set-dv-bt-timings query
		has 'Active width: 1280' v4l2-ctl -d $(real_node 'HDMI Bridge') --get-dv-timings

		MEDIA=/dev/media$((first + 2))
		sensor=$(node Sensor)
		ours python3 client.py arrays $sensor
		vsubdevd fault add --socket /tmp/real Sensor --ioctl VIDIOC_G_CTRL --delay 1h
		ours python3 client.py slow $sensor
	`, nil)
}

func TestRealSubdeviceInAProfile(t *testing.T) {
	besideVimc(t, `
		cat >mixed.yaml <<-END
			version: 1
			entities:
			  - {name: Real, kind: forward, device: /dev/v4l-subdev0}
			  - {name: Capture, kind: capture}
			links: [{from: Real, to: Capture}]
		END
		start $HOW -p mixed.yaml --forward /dev/v4l-subdev1
		ours v4l2-ctl -d $(node Real) -c hue=7
		has 'hue: 7' v4l2-ctl -d /dev/v4l-subdev0 -C hue
		media-ctl -V '"Sensor A":0[fmt:RGB888_1X24/64x48]'
		ours v4l2-ctl -d $(node Capture) -v width=64,height=48,pixelformat=RGB3 --stream-user --stream-count 2 --stream-to frames
		[ $(stat -c %s frames) = 18432 ]

		MEDIA=/dev/media$((${MEDIA#/dev/media} + 1))
		ours v4l2-ctl -d $(node 'Sensor B') -c hue=9
		has 'hue: 9' v4l2-ctl -d /dev/v4l-subdev1 -C hue
	`, nil)
}

func TestWrongNodesAreNamed(t *testing.T) {
	newBench(t).Run("-p imx219", library+`
		for command in snapshot 'run --forward' 'run --mirror'; do
			has 'is a video node; give its media node, /dev/media0' vsubdevd $command /dev/video0
			has 'is not a V4L2 or media device' vsubdevd $command /dev/null
			has 'is not a character device' vsubdevd $command lib.sh
			has 'no such file' vsubdevd $command /dev/media9
		done
		echo '{version: 1, entities: [{name: A, kind: forward, device: /dev/media0}]}' >media.yaml
		has 'is a media node; an entity needs a sub-device' vsubdevd check media.yaml
	`)
}
