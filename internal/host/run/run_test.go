package run

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// What a board does not reach is tested here, on a toy; the rest in tests/ways.
var toy = bench.Daemon("./testdata/toy")

const fifos = `
	export ORDERS=$(mktemp -u) ANSWERS=$(mktemp -u)
	mkfifo $ORDERS $ANSWERS
	trap 'rm $ORDERS $ANSWERS' EXIT
`

const hideAndShow = fifos + `
	vsubdevd run -- bash -exu /dev/fd/3 3<<-'END'
		order() { echo "$*" >$ORDERS; read answer <$ANSWERS; [[ $answer == '<nil>' ]]; }
		await() { until grep -q "$1" events; do sleep 0.05; done; }
		everything() { ls /dev /sys/class/video4linux /sys/bus/media/devices /sys/dev/char /sys/devices/platform /run/udev/data; }
		node=/dev/v4l-subdev0
		before=$(everything) number=$(stat -c %Hr:%Lr $node) sysfs=$(realpath /sys/class/video4linux/v4l-subdev0)

		: >events
		stdbuf -oL udevadm monitor --kernel --udev --property --subsystem-match video4linux >events &
		await 'KERNEL - the kernel uevent'
		exec 5<>$node

		order hide 1
		for path in $node $sysfs /sys/dev/char/$number /sys/class/video4linux/v4l-subdev0 /run/udev/data/c$number; do
			[[ ! -e $path && ! -L $path ]]
		done
		[[ -c /dev/video0 && -e /sys/class/video4linux/video0/device/media0 ]]
		# The open file still reaches its device: this is the toy's Post.
		python3 -c 'import fcntl, os, stat; fcntl.ioctl(5, 0x7404); assert stat.S_ISCHR(os.fstat(5).st_mode)'
		await "^KERNEL.* remove *${sysfs#/sys} "
		await "^UDEV.* remove *${sysfs#/sys} "

		order hide 0; order hide 2
		[[ $(everything) != *toy* ]]
		order show 2; order show 1; order show 0
		[[ $(everything) == "$before" && -c $node ]]
		: <>$node
		await "^KERNEL.* add *${sysfs#/sys} "
		await "^UDEV.* add *${sysfs#/sys} "
		await "^DEVNAME=$node"
		if grep SUBSYSTEM=media events; then exit 1; fi
		kill $!
	END
`

func TestHideAndShowTellUdevMonitors(t *testing.T) {
	t.Run("user", func(t *testing.T) { bench.New(t, toy).Host(hideAndShow) })
	t.Run("root", func(t *testing.T) { bench.New(t, toy, bench.AsRoot).Host(hideAndShow) })
}

func TestMonitorOf32Bits(t *testing.T) {
	b := bench.New(t, toy, bench.InGuest)
	b.BuildC("monitor", "testdata/monitor.c", bench.I386...)
	b.Host(fifos + `[[ $(vsubdevd run -- monitor 'echo hide 0 >$ORDERS') == remove@/devices/platform/*/media0 ]]`)
}

func TestLabelsStayText(t *testing.T) {
	bench.New(t, toy).Run(`-label $'../../x/\nMAJOR=1'`, `
		dir=$(realpath /sys/class/video4linux/v4l-subdev0)
		[[ $dir == /sys/devices/platform/_.._.._x__MAJOR_1/sensor-_.._.._x__MAJOR_1/video4linux/v4l-subdev0 ]]
		[[ $(<$dir/name) == '../../x/ MAJOR=1' ]]
		[[ $(udevadm info -q property /dev/video0 | grep ^MAJOR=) == MAJOR=81 ]]
	`)
}

func TestCeilingHoldsBelowRoot(t *testing.T) {
	bench.New(t, toy, bench.AsRoot).Run("-private", `
		as-user sh -ec 'exec <>/dev/v4l-subdev0'
		[[ $(as-user sh -c 'exec <>/dev/video0' 2>&1) == *'Permission denied' ]]
		setpriv --reuid 65534 --regid 65534 --groups 44 sh -ec 'exec <>/dev/video0'
	`)
}

func TestBesideARealDriver(t *testing.T) {
	bench.New(t, toy, bench.Modules("vimc"), bench.Udev).Guest(`
		chmod 666 /dev/video1
		for user in '' as-user; do
			$user vsubdevd run -expose /dev/video1 -- bash -exu <<-'END'
				[[ $EXPOSED == /dev/video1 && $(v4l2-ctl -d $EXPOSED -D) == *vimc* ]]
				[[ $(ls /sys/class/video4linux | xargs) == 'v4l-subdev0 video0 video1' ]]
			END
		done

		# A monitor hears the machine's other devices, and not its cameras.
		mkfifo -m 666 /tmp/events
		as-user vsubdevd run -- stdbuf -oL udevadm monitor --udev >/tmp/events &
		exec </tmp/events
		until [[ ${line:-} == 'UDEV - '* ]]; do read line; done
		echo change >/sys/class/video4linux/video0/uevent
		udevadm settle
		echo change >/sys/class/mem/null/uevent
		until [[ $line == *' change '* ]]; do read line; done
		[[ $line == */mem/null* ]]
		kill $!
	`)
}
