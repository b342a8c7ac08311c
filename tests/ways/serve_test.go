package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

const serving = prelude + `modprobe cuse; ` +
	`serve() { : >/tmp/log; vsubdevd serve "$@" 2>>/tmp/log & daemon=$!; await "grep -qw ready /tmp/log || ! kill -0 $daemon"; }; ` +
	`stop() { kill -TERM $daemon; wait $daemon; }; ` +
	`traces() { ls /dev /sys/class/cuse /sys/dev/char; cat /proc/mounts; }; `

func TestServeFromStartToEnd(t *testing.T) {
	bench.New(t).Guest(serving + `
		clean=$(traces)
		serve
		same "$(stat -c '%F %a %U:%G %Hr' /dev/v4l-subdev0)" 'character special file 660 root:video 81'
		same "$(stat -c '%F %a %U:%G' /dev/media0)" 'character special file 660 root:video'
		has "$(</tmp/log)" /dev/v4l-subdev0
		has "$(as-user v4l2-ctl -d /dev/v4l-subdev0 -l 2>&1)" 'Permission denied'
		setpriv --reuid 65534 --groups video v4l2-ctl -d /dev/v4l-subdev0 -c exposure=50

		for signal in TERM KILL; do
			v4l2-ctl -d /dev/v4l-subdev0 --wait-for-event ctrl=exposure &
			blocked=$!
			python3 -c 'import select as s; p = s.poll(); f = open("/dev/v4l-subdev0"); p.register(f, s.POLLPRI); print(p.poll()[0][1] & s.POLLERR)' >polled &
			await "in_ioctl $blocked $DQEVENT && grep -q '^7 ' /proc/$!/syscall"
			kill -$signal $daemon
			wait $daemon || same $signal KILL
			wait
			same "$(<polled)" 8
			await '[[ $(</proc/mounts) != *vsubdevd* ]]'
			diff <(traces) - <<<"$clean"
			serve --mode 0664 --group 65534
			same "$(stat -c '%a %g' /dev/media0 /dev/v4l-subdev0 | uniq)" '664 65534'
			as-user v4l2-ctl -d /dev/v4l-subdev0 -c exposure=50
		done
		stop

		has "$(vsubdevd serve --group no-such-group 2>&1)" 'there is no group "no-such-group"'
		has "$(vsubdevd serve --mode 999 2>&1)" octal
		sed -i /^video:/d /etc/group
		serve
		same "$(stat -c '%a %G' /dev/media0)" '660 root'
		stop
		diff <(traces) - <<<"$clean"
		same "$(grep -las '^sysfs-janitor' /proc/[0-9]*/cmdline)" ''
	`)
}

// TestEverydayUse has the other order.
func TestServeBeforeVimc(t *testing.T) {
	bench.New(t, bench.Udev).Guest(serving + `
		serve
		modprobe vimc
		udevadm settle
		same "$(media-ctl -e 'imx219 1-0010')" /dev/v4l-subdev0
		same "$(stat -c '%a %G' /dev/v4l-subdev0)" '660 video'
		has "$(v4l2-ctl -d /dev/v4l-subdev5 -D)" 'Driver version'
		await "grep -q 'a real device wants the name /dev/media0' /tmp/log"
		modprobe -r vimc
		udevadm settle
		v4l2-ctl -d /dev/v4l-subdev0 -c exposure=50
	`)
}
