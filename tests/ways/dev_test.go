package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestANodeIsOneDeviceByEveryWay(t *testing.T) {
	b := bench.New(t)
	b.WriteFile("small.yaml", small)
	b.BuildC("capture", "testdata/capture.c")
	b.Run("-p small.yaml", prelude+`
		identity='%F %t:%T %d %i %s'
		exec 3</dev/video0
		node=$(stat -c "$identity" /dev/video0)
		has "$node" 'character special file 51:'
		same "$(readlink /proc/$$/fd/3)" /dev/video0
		same "$(stat -Lc "$identity" /proc/$$/fd/3)" "$node"
		same "$(stat -c "$identity" - <&3)" "$node"

		alone() { bwrap --ro-bind / / --dev /dev --unshare-pid --proc /proc --dev-bind /dev/video0 /dev/camera "$@"; }
		same "$(alone stat -c "$identity" /dev/camera)" "$node"
		same "$(alone capture /dev/camera mmap userptr)" '64x48 in 9216 bytes'
	`)
}

func TestUdevsLinks(t *testing.T) {
	bench.New(t).Run("-p vimc", prelude+`
		has "$(v4l2-ctl -z platform:vimc -d 'Raw Capture 0' --get-fmt-video)" 640/480
		for node in /dev/media0 /dev/video* /dev/v4l-subdev* /dev/dma_heap/system; do
			same "$(realpath /dev/char/$(stat -c %Hr:%Lr $node))" $node
		done
		link=/dev/v4l/by-path/platform-vimc.0-video-index1
		same "$(echo /dev/v4l/*/*)" "${link%1}0 $link ${link%1}2"
		same "$(readlink $link)" ../../video1
		same "$(udevadm info -q symlink /dev/video1)" ${link#/dev/}
		same "$(stat -fc %T /sys/class/video4linux/video0/ /sys/devices/platform | uniq)" sysfs

		number=$(stat -c %Hr:%Lr /dev/video1)
		vsubdevd unplug
		[[ ! -L /dev/char/$number && ! -e /dev/v4l ]]
		vsubdevd plug
		[[ /dev/char/$number -ef $link && -c $link ]]
	`)
}

func TestLinksInDevStayInside(t *testing.T) {
	const script = prelude + `
		cat >set-up <<-'END'
			ln -s /dev/video0 /dev/video-$NAME
			ln -sf /dev/v4l-subdev0 /dev/video-$NAME
			mkdir -p /dev/$NAME/a /dev/v4l/by-name
			ln -s ../../video0 /dev/v4l/by-name/front
			mv /dev/v4l/by-name/front /dev/$NAME/a
			v4l2-ctl -d /dev/video-$NAME -C exposure
			test -c /dev/$NAME/a/front
			if rmdir /dev/$NAME/a || rm /dev/char/81:* || ln -sf null /dev/video0 || ln -s a /sys/class/video4linux/b; then exit 1; fi
			rm -r /dev/$NAME/a
			test ! -e /dev/$NAME/a
		END
		export NAME=camera-$$
		vsubdevd run -- $AS sh -e set-up
		[[ ! -L /dev/video-$NAME && ! -e /dev/$NAME ]]
	`
	b := bench.New(t)
	b.Host(script, bench.Env("AS="))
	b.Host(script, bench.Env("AS="), bench.AsRoot)
	b.Host(script, bench.Env("AS=as-user"), bench.AsRoot)
}

func TestLibcameraKnowsABoardByItsFirmware(t *testing.T) {
	b := bench.New(t)
	b.Run("-p vimc -p vimc", prelude+`
		cameras=$(cam --list)
		has "$cameras" '(platform/vimc.0 Sensor B)'
		has "$cameras" '(platform/vimc.0.1 Sensor B)'
	`)
	b.Host(prelude + `
		for node in /soc/i2c@7e205000/imx219@10 '\_SB_.PCI0.I2C2.CAM0'; do
			vsubdevd profiles imx219 | node=$node awk '{ print } /use: imx219/ { print "    firmware_node: " ENVIRON["node"] }' >board.yaml
			has "$(vsubdevd run -p board.yaml -- cam --list)" "$node)"
		done
	`)
}
