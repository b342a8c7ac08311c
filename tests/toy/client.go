package toy

import (
	"runtime"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// patience is far more than anything takes on a loaded machine.
const patience = 2 * time.Minute

// Eventually waits for a condition, and fails the test if it never holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Check fails the test at once if err is not nil.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Expect fails the test at once if got is not want.
func Expect[T comparable](t testing.TB, what string, got, want T) {
	if got != want {
		t.Helper()
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

// A Client is an open toy.
type Client struct {
	FD int
	t  testing.TB
}

// Open opens a toy for reading and writing until Close or the end of the test.
func Open(t testing.TB, path string, flags int) *Client {
	t.Helper()
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_CLOEXEC|flags, 0)
	if err != nil {
		t.Fatalf("open %s: %v", path, err)
	}
	c := &Client{fd, t}
	t.Cleanup(c.Close)
	return c
}

// Close may be repeated.
func (c *Client) Close() {
	if c.FD >= 0 {
		_ = unix.Close(c.FD)
		c.FD = -1
	}
}

// Send makes an ioctl whose argument is a number.
func (c *Client) Send(request uint32, value uintptr) unix.Errno {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(c.FD), uintptr(request), value)
	return errno
}

// State asks for the toy's state.
func (c *Client) State() State {
	c.t.Helper()
	var s State
	Expect(c.t, "Inspect", Call(c, Inspect, &s), 0)
	return s
}

// Block starts a Take on a thread of its own, and returns once that waits.
func (c *Client) Block() (thread int, result <-chan unix.Errno) {
	c.t.Helper()
	before := c.State().Waiting
	threads, results := make(chan int), make(chan unix.Errno, 1)
	own := *c
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		threads <- unix.Gettid()
		results <- own.Send(Take, 0)
	}()
	thread = <-threads
	Eventually(c.t, "the call blocks", func() bool { return c.State().Waiting > before })
	return thread, results
}

// Map maps memory, which stays in place, until the end of the test. With a
// descriptor of -1 it is anonymous.
func Map(t testing.TB, fd, size int) []byte {
	t.Helper()
	flags := unix.MAP_SHARED
	if fd < 0 {
		flags = unix.MAP_PRIVATE | unix.MAP_ANON
	}
	memory, err := unix.Mmap(fd, 0, size, unix.PROT_READ|unix.PROT_WRITE, flags)
	Check(t, err)
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	return memory
}
