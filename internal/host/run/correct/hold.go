package correct

import (
	"errors"
	"os"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/procfs"
)

// afterCall has act called once the thread's system call has ended, and before its
// program, or a signal handler, goes on.
func afterCall(tid int, act func()) error {
	h, err := take(tid, nil)
	if err != nil {
		if debugger := procfs.Tracer(tid); debugger != 0 {
			return afterDebuggedCall(tid, debugger, act)
		}
		return err
	}
	go func() {
		defer h.release()
		if <-h.stopped; h.status.Stopped() {
			act()
		}
	}()
	return nil
}

// A hold keeps a thread, through ptrace, from returning to its program. A thread can
// have only one tracer, so all who need it held share one.
type hold struct {
	tid int
	// seized is closed once err is set, and stopped once status is.
	seized, stopped chan struct{}
	err             error
	status          unix.WaitStatus

	users int // guarded by holds
}

var holds = struct {
	sync.Mutex
	of map[int]*hold
}{of: map[int]*hold{}}

var released = sync.NewCond(&holds)

// take returns once the thread is bound to stop. release must follow, unless it fails.
// follow, if not nil, is called as the tracer once the thread has stopped.
func take(tid int, follow func(*hold)) (*hold, error) {
	holds.Lock()
	h := holds.of[tid]
	if h == nil {
		h = &hold{tid: tid, seized: make(chan struct{}), stopped: make(chan struct{})}
		holds.of[tid] = h
		go h.trace(follow)
	}
	h.users++
	holds.Unlock()
	if err := h.awaitSeizure(); err != nil {
		h.release()
		return nil, err
	}
	return h, nil
}

// awaitSeizure gives up on a thread that has been killed. If an execve has done that,
// ptrace waits for the execve, which waits for the thread, which waits for our reply.
func (h *hold) awaitSeizure() error {
	for {
		select {
		case <-h.seized:
			return h.err
		case <-time.After(10 * time.Millisecond):
			if killed(h.tid) {
				return unix.ESRCH
			}
		}
	}
}

// killed tells whether a thread is about to end, or has ended.
func killed(tid int) bool {
	state := procfs.State(tid)
	return state == 0 || state == 'Z' || procfs.Signals(tid, "SigPnd").Has(unix.SIGKILL)
}

func (h *hold) release() {
	holds.Lock()
	defer holds.Unlock()
	h.users--
	released.Broadcast()
}

// trace is the tracer, which to the kernel is one thread.
func (h *hold) trace(follow func(*hold)) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if h.err = os.NewSyscallError("ptrace", unix.PtraceSeize(h.tid)); h.err == nil {
		_ = unix.PtraceInterrupt(h.tid) // fails only for a thread that has ended, which wait reports
	}
	close(h.seized)
	if h.err == nil {
		h.wait()
	}
	// Not if a signal, or job control, has stopped the thread first.
	if follow != nil && h.status.TrapCause() == unix.PTRACE_EVENT_STOP {
		follow(h)
	}
	close(h.stopped)

	holds.Lock()
	for h.users > 0 {
		released.Wait()
	}
	delete(holds.of, h.tid)
	lost := h.status.Stopped() && detach(h.tid, h.signal()) != nil
	holds.Unlock()
	if lost {
		// It was killed meanwhile, and its parent learns of that only after its tracer.
		h.wait()
	}
}

// wait returns when the thread has stopped or ended.
func (h *hold) wait() {
	h.status = 0 // as if it had exited
	for {
		if _, err := unix.Wait4(h.tid, &h.status, unix.WALL, nil); !errors.Is(err, unix.EINTR) {
			return
		}
	}
}

// systemCallStop is how PTRACE_O_TRACESYSGOOD marks one.
const systemCallStop = unix.SIGTRAP | 0x80

// signal returns the one that the thread was stopped on its way to, if any.
func (h *hold) signal() unix.Signal {
	if h.status>>16 == unix.PTRACE_EVENT_STOP || h.status.StopSignal() == systemCallStop {
		return 0
	}
	return h.status.StopSignal()
}
