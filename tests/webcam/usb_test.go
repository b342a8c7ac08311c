package webcam

import (
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestUSBIdentity(t *testing.T) {
	t.Parallel()
	r := bench.New(t, bench.Backports).Run("-p webcam -p webcam", `
		cd -P /sys/class/video4linux/video2/device/..
		echo $(cat idVendor idProduct product serial)
		for n in 0 1 2; do
			echo $(udevadm info -q property /dev/video$n | grep -E '^ID_(BUS|SERIAL|MODEL_ID|V4L_CAPABILITIES)=' | sort)
		done
		udevadm info -a /dev/video0 | grep -o 'ATTRS{serial}.*'
		for link in /dev/v4l/by-id/*; do echo ${link##*/} $(readlink -f $link); done
		v4l2-ctl --list-devices | grep usb
		cam --list | grep -c 'Virtual Webcam.*1d6b:0102'`)
	r.WantOutput(t,
		"1d6b 0102 Virtual Webcam VSD00001-2",
		"ID_BUS=usb ID_MODEL_ID=0102 ID_SERIAL=vsubdevd_Virtual_Webcam_VSD00001 ID_V4L_CAPABILITIES=:capture:",
		"ID_BUS=usb ID_MODEL_ID=0102 ID_SERIAL=vsubdevd_Virtual_Webcam_VSD00001 ID_V4L_CAPABILITIES=:",
		"ID_BUS=usb ID_MODEL_ID=0102 ID_SERIAL=vsubdevd_Virtual_Webcam_VSD00001-2 ID_V4L_CAPABILITIES=:capture:",
		`ATTRS{serial}=="VSD00001"`,
		"usb-vsubdevd_Virtual_Webcam_VSD00001-2-video-index0 /dev/video2",
		"usb-vsubdevd_Virtual_Webcam_VSD00001-2-video-index1 /dev/video3",
		"usb-vsubdevd_Virtual_Webcam_VSD00001-video-index0 /dev/video0",
		"usb-vsubdevd_Virtual_Webcam_VSD00001-video-index1 /dev/video1",
		"Virtual Webcam (usb-xhci-hcd.0-1):",
		"Virtual Webcam (usb-xhci-hcd.0-2):",
		"2")
}

func TestBindAndUnbind(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p webcam -p webcam", `
		interface=$(basename $(readlink -f /sys/class/video4linux/video0/device))
		store() {
			(echo $2 >/sys/bus/usb/drivers/$1) 2>&1 | sed 's/.*: //'
			echo $(cd /dev; echo video*) $(cat /sys/bus/usb/devices/${interface%:*}/idVendor 2>/dev/null)
		}
		store uvcvideo/bind $interface
		store uvcvideo/unbind $interface
		store uvcvideo/unbind $interface
		store uvcvideo/bind ../$interface
		store uvcvideo/bind $interface
		store usb/unbind ${interface%:*}
		store usb/bind ${interface%:*}
		v4l2-ctl --stream-mmap --stream-count 1 --stream-to frame; stat -c %s frame
		vsubdevd unplug /dev/video0
		store uvcvideo/bind $interface`)
	const both, second = "video0 video1 video2 video3 1d6b", "video2 video3 1d6b"
	r.WantOutput(t,
		"Device or resource busy", both,
		second,
		"No such device", second,
		"No such device", second,
		both, second, both, "614400",
		"No such device", "video2 video3")
}

func TestLibcameraSeesItGoAndComeBack(t *testing.T) {
	t.Parallel()
	r := bench.New(t, bench.Backports).Run("-p webcam", `
		cam --monitor >events 2>&1 &
		await() { until grep -q "$1" events; do kill -0 $!; sleep 0.05; done; }
		await Monitoring
		vsubdevd unplug; await 'Camera Removed'
		vsubdevd plug --renumber; await 'Camera Added'
		kill -INT $!; wait $!
		grep -o 'Camera [AR].*' events
		cam --camera 1 --capture=1 --file=frame >/dev/null; test -s frame`)
	if lines := strings.Split(strings.TrimSpace(r.Stdout), "\n"); len(lines) != 2 ||
		strings.TrimPrefix(lines[0], "Camera Removed") != strings.TrimPrefix(lines[1], "Camera Added") {
		t.Errorf("not one camera that went and came:\n%v", r)
	}
}

func TestPlugUnderOtherNumbers(t *testing.T) {
	t.Parallel()
	bench.New(t).BothWays("-p webcam --unpaced --trace calls", `
		exec 3</dev/video0
		vsubdevd plug --renumber 2>&1 | grep -o 'no video node was unplugged'
		vsubdevd unplug /dev/video0
		vsubdevd plug --renumber
		echo /dev/video*
		media-ctl -p | grep -o '/dev/video.*'
		v4l2-ctl -d /dev/video2 --stream-user --stream-count 1 --stream-to frame; stat -c %s frame
		until grep -q /dev/video2 calls; do sleep 0.05; done
		[ $WAY = serve ] || [ $(readlink -f /dev/v4l/by-id/*index0) = /dev/video2 ]
		vsubdevd unplug /dev/video2
		echo /dev/video*`, func(t *testing.T, r bench.Result) {
		r.WantOutput(t, "no video node was unplugged", "/dev/video2 /dev/video3", "/dev/video2", "/dev/video3", "614400", "/dev/video*")
	})
}
