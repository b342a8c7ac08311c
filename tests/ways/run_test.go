package ways

import (
	"os"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestRunShowsCharacterDevices(t *testing.T) {
	r := bench.New(t).Run("", prelude+`
		node=/dev/v4l-subdev0
		same "$(stat -c '%F %a %u %t' $node)" "character special file 660 $(id -u) 51"
		[[ $(ls -l $node) == crw-rw----*' 81, '* ]]
		[[ -c $node && -r $node && -w $node && -c /dev/media0 ]]
		same "$(find /dev -maxdepth 1 -type c -name 'v4l-subdev*' | sort | xargs)" '/dev/v4l-subdev0 /dev/v4l-subdev1 /dev/v4l-subdev2'
		ln -s $node link
		same "$(stat -Lc %F link)" 'character special file'
		same "$(stat -c %F - <$node)" 'character special file'
		for change in "rm $node" "chmod 777 $node" "touch /dev/new" "dd if=/dev/zero of=$node count=1"; do
			same "$(status $change)" 1
		done

		number=$(stat -c %Hr:%Lr $node)
		same "$(realpath /sys/dev/char/$number)" "$(realpath /sys/class/video4linux/v4l-subdev0)"
		same "$(cat /sys/class/video4linux/v4l-subdev0/{name,dev} /sys/bus/media/devices/media0/model)" "imx219 1-0010"$'\n'$number$'\n'TI-CSI2RX

		# udevadm is made of the same code as libudev.
		info=$(udevadm info $node)
		has "$info" SUBSYSTEM=video4linux
		has "$info" DEVNAME=$node
		has "$(udevadm info -a $node)" 'DRIVERS=="j721e-csi2rx"'
		same "$(udevadm trigger -nv -s media)" "$(realpath /sys/bus/media/devices/media0)"
	`)
	if r.Log != "" {
		t.Errorf("run is not quiet:\n%s", r.Log)
	}
}

// surroundings prints what a command must find the same under run.
const surroundings = prelude + `
	cat >survey <<-'END'
		id -u; id -g; pwd; umask; ulimit -Sn; ulimit -Hn
		grep -E '^(Cap|NoNewPrivs|SigIgn|SigBlk)' /proc/self/status
		env | grep -vE '^(_|VSUBDEVD_[A-Z]*)=' | sort
		ls /proc/self/fd
		cat <&7
		ls -A /dev | grep -vE '^(media|video|v4l|dma_heap|char$)'
		stat -Lc '%n %F %a %t:%T' /dev/{null,zero,urandom,tty,ptmx,pts,shm,fuse}
		head -c 3 /dev/zero | od -An -tx1
		cat /dev/shm/$SHARED /dev/stdin <<<input
		ls /sys /sys/class/net /sys/fs /sys/kernel
		cat /sys/class/mem/null/dev /sys/dev/char/1:3/uevent /sys/devices/system/cpu/online
		ls -A /run | grep -vx udev || true
		python3 -c 'import os; a, b = os.openpty(); print(os.path.samefile(os.ttyname(b), "/dev/pts/" + os.path.basename(os.ttyname(b))))'
	END
	export SHARED=$(basename "$(dirname $JOB)")
	echo shared >/dev/shm/$SHARED
	trap 'rm /dev/shm/$SHARED' EXIT
	umask 027
	ulimit -Sn 700
	trap '' HUP
	mounts=$(</proc/mounts)
	env bash -e survey 7<<<seven >outside
	vsubdevd run -- bash -e survey 7<<<seven >inside
	diff outside inside
	same "$(</proc/mounts)" "$mounts"
`

func TestRunKeepsTheSurroundings(t *testing.T) {
	bench.New(t).Host(surroundings)
}

func TestRunKeepsRootReal(t *testing.T) {
	bench.New(t, bench.AsRoot).Host(surroundings + `
		cp "$(command -v id)" /tmp/$SHARED-id
		trap 'rm /dev/shm/$SHARED /tmp/$SHARED-id' EXIT
		same "$(vsubdevd run -- readlink /proc/self/ns/user)" "$(readlink /proc/self/ns/user)"
		vsubdevd run -- chown 1234:5678 /tmp/$SHARED-id
		same "$(stat -c %u:%g /tmp/$SHARED-id)" 1234:5678

		# Its children may change their user, and still have the board.
		chmod 4755 /tmp/$SHARED-id
		same "$(vsubdevd run -- as-user /tmp/$SHARED-id -u)" 1234
		same "$(vsubdevd run -- as-user media-ctl -e 'imx219 1-0010')" /dev/v4l-subdev0
	`)
}

func TestRunHidesRealCameras(t *testing.T) {
	bench.New(t, bench.Modules("vimc"), bench.Udev).Guest(prelude + `
		cameras() { ls /dev/{media,video,v4l}* /sys/class/video4linux /sys/bus/media/devices; }
		before=$(cameras)
		for user in '' as-user; do
			seen=$($user vsubdevd run -- bash -ec '
				media-ctl -p; ls /dev /dev/v4l/*; readlink /dev/char/* | xargs -d"\n" basename -a; cat /sys/class/video4linux/*/name
				udevadm trigger -nv -s video4linux -s media; udevadm info /dev/null')
			has "$seen" 'imx219 1-0010'
			has "$seen" DEVNAME=/dev/null
			same "$(grep -iE 'vimc|Sensor A|^(media1|video2|v4l-subdev3)$' <<<"$seen")" ''
		done
		same "$(cameras)" "$before"

		# What root makes in /dev is made on the machine.
		vsubdevd run -- sh -ec 'mknod /dev/nothing c 1 3; echo >/dev/nothing; ln -s null /dev/link; rm /dev/link'
		[[ -c /dev/nothing && ! -L /dev/link ]]
	`)
}

func TestRunExitStatus(t *testing.T) {
	bench.New(t).Host(prelude + `
		same "$(status vsubdevd run true)" 0
		same "$(status vsubdevd run sh -c 'exit 42')" 42
		same "$(status vsubdevd run sh -c 'kill -SEGV $$')" 139
		same "$(status vsubdevd run -p no-such-board true)" 125
		same "$(status vsubdevd run --no-such-flag true)" 125
		echo 'exit 7' >script
		same "$(status vsubdevd run ./script)" 126
		same "$(status vsubdevd run /)" 126
		chmod +x script
		same "$(status vsubdevd run ./script)" 7
		same "$(status vsubdevd run no-such-command)" 127
		same "$(vsubdevd run no-such-command 2>&1)" 'vsubdevd: "no-such-command": no such file or directory'

		same "$(echo in | vsubdevd run sh -c 'cat; echo error >&2' 2>errors)" in
		same "$(<errors)" error
		same "$(vsubdevd run printf '[%s]' '' -p 'a b')" '[][-p][a b]'
		same "$(echo 'ls /dev/media0' | SHELL=/bin/sh vsubdevd run)" /dev/media0
	`)
}

func TestRunSignalsAndTerminal(t *testing.T) {
	script, err := os.ReadFile("testdata/signals.py")
	if err != nil {
		t.Fatal(err)
	}
	b := bench.New(t)
	b.Host("python3 " + b.WriteFile("signals.py", string(script)))
}

func TestRunLeavesNothing(t *testing.T) {
	bench.New(t).Host(prelude + `
		mkdir tmp
		export TMPDIR=$PWD/tmp XDG_RUNTIME_DIR=$PWD/tmp
		gone() { for pid; do [[ $(cut -d' ' -f3 /proc/$pid/stat 2>/dev/null) == [^Z] ]] && return 1; done; return 0; }
		mounts=$(</proc/mounts)
		# One child is blocked in a call; another has left the session and ignores SIGTERM.
		cat >family <<-END
			$(declare -f await in_ioctl)
			v4l2-ctl -d /dev/v4l-subdev0 --wait-for-event ctrl=exposure &
			blocked=\$!
			await "in_ioctl \$blocked $DQEVENT"
			trap '' TERM
			setsid sleep 300 &
			echo \$PPID \$\$ \$blocked \$! >pids
			\$1
		END

		vsubdevd run bash family true
		gone $(<pids)
		same "$(ls -A tmp)" ''

		rm pids
		vsubdevd run bash family wait &
		await '[[ -s pids ]]'
		kill -KILL $!
		await "gone $(<pids)"

		# Without the second process, the first ends the descendants.
		rm pids
		vsubdevd run bash family wait 2>message &
		await '[[ -s pids ]]'
		kill -KILL $(cut -d' ' -f1 pids)
		wait $! || ended=$?
		same $ended 125
		has "$(<message)" 'ended unexpectedly'
		await "gone $(<pids)"
		same "$(ls -A tmp)" ''

		same "$(</proc/mounts)" "$mounts"
	`)
}

func TestSixtyFourRunsKeepTheirOwnState(t *testing.T) {
	bench.New(t).Host(prelude + `
		mkfifo gate
		exec 8<>gate
		for n in {101..164}; do
			vsubdevd run sh -ec "
				v4l2-ctl -d /dev/v4l-subdev0 -c exposure=$n
				touch set$n
				read line <gate
				v4l2-ctl -d /dev/v4l-subdev0 -C exposure" >read$n &
		done
		await '[[ $(ls | grep -c ^set) == 64 || $(jobs -r | wc -l) != 64 ]]'
		printf '\n%.0s' {1..64} >&8
		wait
		same "$(cat read*)" "$(printf 'exposure: %s\n' {101..164})"
	`)
}
