package ways

import (
	"os"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestExecJoinsARun(t *testing.T) {
	script, err := os.ReadFile("testdata/terminal.py")
	if err != nil {
		t.Fatal(err)
	}
	b := bench.New(t)
	b.WriteFile("terminal.py", string(script))
	b.Host(prelude + `
		mkdir tmp below
		export TMPDIR=$PWD/tmp
		mkfifo gate
		vsubdevd run --unpaced --socket board.sock -- sh -c 'v4l2-ctl -d /dev/v4l-subdev0 -c exposure=77; touch up; read line <gate' 3</dev/null &
		first=$!
		await '[[ -e up ]]'
		socket=$PWD/board.sock
		join() { vsubdevd exec --socket $socket -- "$@"; }

		same "$(join v4l2-ctl -d /dev/v4l-subdev0 -C exposure)" 'exposure: 77'
		join cam -c1 --stream role=raw,width=640,height=480 --capture=3 --file='frame-#.bin' >&2
		same "$(ls frame-*.bin | wc -l)" 3
		has "$(join vsubdevd status)" 'Board imx219'

		survey='pwd; umask; echo $GREETING; grep ^Cap /proc/self/status; cat'
		(cd below; umask 027; export GREETING=hello; same "$(echo in | join sh -c "$survey")" "$(echo in | sh -c "$survey")")
		same "$(join ls /proc/self/fd | xargs)" '0 1 2 3' # the last is its own
		same "$(status join sh -c 'exit 42') $(status join ./gate) $(status join no-such-command)" '42 126 127'
		python3 terminal.py

		# Signals are passed on; a command loses its client as it would a terminal; and it ends with the run.
		for end in TERM:TERM KILL:HUP run:TERM; do
			rm -f up got
			vsubdevd exec --socket $socket -- sh -c 'for s in HUP TERM; do trap "echo $s >got; exit" $s; done; touch up; sleep 300 & wait' &
			await '[[ -e up ]]'
			if [[ $end == run:* ]]; then echo >gate; else kill -${end%:*} $!; fi
			await '[[ -s got ]]'
			same "$(<got)" ${end#*:}
		done
		wait $first
		same "$(ls -A tmp)" ''
		same "$(status join true)" 125
	`)
}

// The guest has no daemons but this test's.
func TestCommandsFindTheUsersDaemon(t *testing.T) {
	bench.New(t).Guest(prelude + `
		start() { rm -f /tmp/up; as-user vsubdevd run "$@" -- sh -c 'touch /tmp/up; exec sleep 3000' & await '[[ -e /tmp/up ]]'; }
		has "$(as-user vsubdevd exec true 2>&1)" 'no daemon'
		start -p hdmi
		has "$(as-user vsubdevd status)" 'Board hdmi'
		as-user vsubdevd exec test -c /dev/media0

		# It is not root's, nor anybody else's.
		has "$(vsubdevd status 2>&1)" 'no daemon'
		socket=$(echo /tmp/vsubdevd-*.sock)
		has "$(vsubdevd exec --socket $socket true 2>&1)" 'only the user who started'
		same "$(curl -s -o /dev/null -w '%{http_code}' --unix-socket $socket -X POST http://localhost/v1/exec)" 000
		chmod 666 $socket
		has "$(setpriv --reuid 1000 vsubdevd exec --socket $socket true 2>&1)" 'only the user who started'

		first=$!
		start -p mux --socket /tmp/second
		list=$(as-user vsubdevd unplug 2>&1 || true)
		for part in '2 daemons' $socket 'run -p hdmi' '"/tmp/second"' 'run -p mux'; do has "$list" "$part"; done
		kill $first
		wait $first || true
		has "$(as-user vsubdevd status)" 'Board mux'
	`)
}

func TestTheShellSaysWhatItHas(t *testing.T) {
	bench.New(t).Host(prelude + `
		greeting=$(SHELL=/bin/sh vsubdevd run -p imx219 -p hdmi 2>&1)
		for part in '"imx219": /dev/media0 /dev/v4l-subdev0' '"hdmi": /dev/media1' exit; do has "$greeting" "$part"; done
	`)
}
