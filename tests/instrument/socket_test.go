package instrument

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestEachRunHasItsOwnSocketAndLeavesNone(t *testing.T) {
	bench.New(t).Host(`
		export TMPDIR=$(mktemp -d)
		mkfifo gate
		exec 3<>gate
		for i in $(seq 64); do
			vsubdevd run -p hdmi -- sh -ec "
				vsubdevd fault add Receiver --errno EIO --after $i
				touch up.$i; read _ <gate
				vsubdevd fault list >faults.$i" || echo "run $i: status $?" | tee failed &
		done
		until [ $(ls | grep -c ^up) = 64 ]; do test ! -e failed; sleep 0.2; done
		stat -c %a $TMPDIR/* | grep -cx 600 | grep -x 64
		seq 64 >&3
		wait
		for i in $(seq 64); do
			test "$(cat faults.$i)" = "1: \"Receiver\" --errno EIO --after $i (hit 0 of 0)"
		done

		vsubdevd run -- sh -c 'touch started; exec sleep 300' &
		until [ -e started ]; do sleep 0.05; done
		kill -KILL $!
		until rmdir $TMPDIR 2>/dev/null; do sleep 0.05; done`)
}

func TestTheSocketOfServe(t *testing.T) {
	bench.New(t).Guest(says + startServe + `
		modprobe cuse
		says 'no daemon listens on /run/vsubdevd.sock' vsubdevd status
		start_serve first.log -p hdmi; first=$!
		start_serve second.log -p mux; second=$!
		other=$(sed -n 's/.*ready socket=//p' second.log)
		says 'Board hdmi' vsubdevd status
		says 'Board mux' vsubdevd status --socket $other
		says 'another daemon is listening' vsubdevd serve --socket $other
		says '"name":"mux"' curl -s --unix-socket $other http://localhost/v1/status

		says 'only for the user who started the daemon' as-user vsubdevd unplug
		chmod 666 /run/vsubdevd.sock
		says 'no answer' as-user vsubdevd unplug
		test -e /dev/media0

		kill -KILL $first
		wait $first || true
		start_serve third.log -p mux
		grep 'ready socket=/run/vsubdevd.sock' third.log
		kill $! $second
		wait $! $second
		test ! -e /run/vsubdevd.sock -a ! -e $other`)
}
