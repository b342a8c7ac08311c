package ways

import (
	"testing"
	"time"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestSignalsFailNoCall(t *testing.T) {
	b := bench.New(t)
	b.BuildGo("storm", "./testdata/storm")
	b.BuildC("exporter", "testdata/export.c")
	b.Run("", `
		storm /dev/video0 50000 2 & storm /dev/v4l-subdev0 50000 2; wait $!
		exporter /dev/video0
	`).WantOutput(t, "no call failed", "no call failed")
}

func TestSignalsFailNoCallOf32Bits(t *testing.T) {
	b := bench.New(t, bench.InGuest, bench.Deadline(30*time.Minute))
	b.BuildGoFor("386", "storm", "./testdata/storm")
	b.Run("", "storm /dev/video0 100000 400").WantOutput(t, "no call failed")
}

// SIGCHLD arrives while dash is in opendir.
func TestGlobsMatchWhileJobsEnd(t *testing.T) {
	bench.New(t).Run("", `dash -c '
		for i in $(seq 500); do
			/bin/true &
			for j in 0 1 2 3 4 5 6 7 8 9 10; do set -- /usr/b*; [ "$1" != "/usr/b*" ] || exit 1; done
		done'`)
}

// The daemon must not wait for an execve that waits for a thread that waits for the daemon.
func TestExecveWhileAThreadStats(t *testing.T) {
	bench.New(t).Run("", `for i in $(seq 15); do python3 -S -c '
import _thread, os, time
def stats():
    while True: os.stat("/dev/video0")
for _ in range(3): _thread.start_new_thread(stats, ())
time.sleep(0.01)
os.execv("/bin/sh", ["sh", "-c", "test -c /dev/video0"])'; done`)
}

func TestAnOffsetThatNoBufferHas(t *testing.T) {
	const script = `python3 -c '
import mmap, os, sys
try:
    print(mmap.mmap(os.open(sys.argv[1], os.O_RDWR), 4096)[0])
except OSError as e:
    print(e.strerror)' `
	b := bench.New(t)
	b.Run("--strict-mmap", script+"/dev/video0; "+script+"/dev/v4l-subdev0").WantOutput(t, "Invalid argument", "No such device")
	b.Run("", prelude+`same "$(status `+script+`/dev/video0)" 135; has "$(<$DAEMON_LOG)" --strict-mmap`)
}

func TestUnderDebuggers(t *testing.T) {
	b := bench.New(t, bench.Env("SOURCE="+bench.Module(t)+"/tests/ways/testdata", "HEADERS="+bench.Headers(t)))
	b.WriteFile("small.yaml", small)
	b.Host(`
		build() { gcc -g -isystem $HEADERS -o "$@"; }
		build capture $SOURCE/capture.c
		build stat $SOURCE/stat.c
		for tool in address leak thread; do build capture-$tool $SOURCE/capture.c -fsanitize=$tool; done
	`, bench.AsRoot)
	r := b.Run("-p small.yaml", prelude+`
		export DEBUGGED=1
		frames='64x48 in 9216 bytes' number=$(stat -c %Hr:%Lr /dev/video0)
		gdb() { command gdb -nx -batch -return-child-result -ex run --args "$@"; }
		for tool in 'valgrind -q --tool=none' 'strace -f -o calls' gdb; do
			has "$($tool ./capture /dev/video0 mmap userptr)" "$frames"
			has "$($tool ./stat /dev/video0 quick)" $number
		done
		grep -q 'fstat(3, {st_mode=S_IF' calls
		has "$(valgrind -q ./capture /dev/video0 mmap 2>/dev/null)" "$frames"
		for tool in address leak thread; do
			# Older sanitizers cannot cope with all of a newer kernel's randomness.
			same "$(setarch -R ./capture-$tool /dev/video0 mmap userptr)" "$frames"
		done

		# libudev works as well, and so does a thread that blocks every signal.
		has "$(strace -f -o /dev/null udevadm info /dev/video0)" SUBSYSTEM=video4linux
		strace -f -o /dev/null python3 -c '
import os, signal, stat, threading
def look():
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    os._exit(not stat.S_ISCHR(os.stat("/dev/video0").st_mode))
threading.Thread(target=look).start()'
	`)
	if r.Log != "" {
		t.Errorf("run is not quiet:\n%s", r.Log)
	}
}
