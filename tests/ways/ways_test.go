package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// prelude is one line, so that a script keeps its line numbers. `await` relies
// on the bench's deadline. `ours` finds the board's nodes, which beside vimc are
// not the first.
const prelude = `same() { [[ $1 == "$2" ]] || { printf 'line %s: got\n%s\nwant\n%s\n' $BASH_LINENO "$1" "$2" >&2; exit 1; }; }; ` +
	`has() { [[ $1 == *"$2"* ]] || same "$1" "... $2 ..."; }; ` +
	`status() { "$@" >&2 && echo 0 || echo $?; }; ` +
	`await() { until eval "$1"; do sleep 0.05; done; }; ` +
	`in_ioctl() { [[ $(cut -d' ' -f1,3 /proc/$1/syscall) == "16 $2" ]]; }; DQEVENT=0x80885659; ` +
	`ours() { for media in /dev/media*; do sensor=$(media-ctl -d $media -e 'imx219 1-0010'); [[ $sensor != /dev/* ]] || break; done; }; `

const everydayUse = prelude + `
	ours
	board=$(media-ctl -d $media -p)
	for part in 'j721e-csi2rx' 'imx219 1-0010' "device node name $sensor" SRGGB10_1X10/1920x1080 '[ENABLED,IMMUTABLE]'; do
		has "$board" "$part"
	done

	v4l2-ctl -d $sensor --set-subdev-fmt pad=0,width=640,height=480,code=0x300f >/dev/null
	has "$(v4l2-ctl -d $sensor --get-subdev-fmt 0)" 640/480
	has "$(media-ctl -d $media --get-v4l2 "'imx219 1-0010':0")" SRGGB10_1X10/640x480
	v4l2-ctl -d $sensor -c exposure=123
	same "$(v4l2-ctl -d $sensor -C exposure)" 'exposure: 123'

	# The way from a node to its media device leads through sysfs.
	info=$(v4l2-ctl -d $sensor -D)
	has "$info" j721e-csi2rx
	has "$info" 'imx219 1-0010'

	v4l2-ctl -d $sensor --wait-for-event ctrl=analogue_gain >event &
	await "in_ioctl $! $DQEVENT"
	v4l2-ctl -d $sensor -c analogue_gain=57
	wait $!
	has "$(<event)" 'value: 57'

	[[ $WAY == run ]] || has "$(media-ctl -d /dev/media0 -p)" vimc
`

func TestEverydayUse(t *testing.T) {
	for version, options := range map[string][]bench.Option{"1.30": nil, "1.22": {bench.OldTools}} {
		t.Run(version, func(t *testing.T) {
			bench.New(t, bench.Modules("vimc")).BothWays("", everydayUse+`has "$(v4l2-ctl --version)" `+version, nil, options...)
		})
	}
}

func TestLimitOnOpenFiles(t *testing.T) {
	bench.New(t).BothWays("", prelude+`
		ulimit -n "$(ulimit -Hn)"
		python3 - <<-'END'
			import errno, os
			def fill():
			    files = []
			    try:
			        while len(files) < 2500:
			            files.append(os.open("/dev/v4l-subdev0", os.O_RDWR))
			    except OSError as e:
			        assert e.errno == errno.ENFILE, e
			    return files
			# Two processes, since one may not be allowed that many descriptors.
			first = fill()
			if os.fork() == 0:
			    os.closerange(3, first[-1] + 1)
			    second = fill()
			    assert len(first) + len(second) == 4096, len(second)
			    os.open("/dev/media0", os.O_RDWR)
			    os.close(second[0])
			    os.open("/dev/v4l-subdev0", os.O_RDWR)
			else:
			    assert os.wait()[1] == 0
		END
		same "$(grep -c 'too many open files: the limits are 4096 to a node' $DAEMON_LOG)" 1
	`, nil)
}
