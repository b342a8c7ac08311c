package correct

import (
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
)

// afterDebuggedCall is afterCall for a thread that has a tracer already. Any signal stops
// such a thread until its debugger lets it go on, so it is the debugger that is held.
func afterDebuggedCall(tid, debugger int, act func()) error {
	signal, ok := harmlessSignal(tid)
	if !ok {
		return errors.New("it has a debugger, and blocks SIGURG")
	}
	h, err := take(debugger, nil)
	if err != nil {
		return fmt.Errorf("its debugger, %s: %w", procfs.Name(debugger), err)
	}
	if err := unix.Tgkill(procfs.Process(tid), tid, signal); err != nil {
		h.release()
		return err
	}
	go func() {
		defer h.release()
		// Only the tracer can wait for the stop.
		for ; procfs.Tracer(tid) == debugger && !killed(tid); time.Sleep(50 * time.Microsecond) {
			if procfs.State(tid) == 't' {
				act()
				return
			}
		}
	}()
	return nil
}

// harmlessSignal finds one that reaches the thread, that its program ignores, and that
// debuggers pass on without a halt.
func harmlessSignal(tid int) (unix.Signal, bool) {
	// A program cannot block glibc's SIGSETXID, whose handler ignores other senders.
	const setXID = 33
	blocked := procfs.Signals(tid, "SigBlk")
	if !blocked.Has(unix.SIGURG) {
		return unix.SIGURG, true
	}
	return setXID, !blocked.Has(setXID) && procfs.Signals(tid, "SigCgt").Has(setXID)
}
