package toy

import (
	"bytes"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"sync"
	"testing"

	"golang.org/x/sys/unix"
)

// Conform checks what every transport owes its clients, on a Device that
// another process serves at path. In the guest that includes a 32-bit client,
// which not every host's kernel can run.
func Conform(t *testing.T, path string) {
	for _, check := range []struct {
		name string
		run  func(*testing.T, *Client, string)
	}{
		{"Argument", argument},
		{"NestedPointers", nestedPointers},
		{"BadPointers", badPointers},
		{"Crowd", crowd},
		{"Poll", polling},
		{"Signals", signals},
		{"Nonblocking", nonblocking},
		{"Read", reading},
		{"Panic", panicking},
		{"Close", closing},
	} {
		t.Run(check.name, func(t *testing.T) { check.run(t, Open(t, path, 0), path) })
	}
	if os.Getenv(guestVariable) != "" {
		t.Run("Compat", func(t *testing.T) { compat(t, Open(t, path, 0), exec.Command("client32", path)) })
	}
}

func argument(t *testing.T, c *Client, _ string) {
	value := uint64(41)
	Expect(t, "Increment", Call(c, Increment, &value), 0)
	Expect(t, "value", value, 42)
	Expect(t, "an unknown request", c.Send('t'<<8|99, 0), unix.ENOTTY)
	Expect(t, "Export to another process", Call(c, Export, new(int32)), unix.ENOTTY)

	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	Expect(t, "state", c.State(), State{Files: 1, TID: uint32(unix.Gettid()), UID: uint32(os.Geteuid())})
}

func nestedPointers(t *testing.T, c *Client, _ string) {
	memory := Map(t, -1, 100*1000)
	var pieces [][]byte
	for piece := range slices.Chunk(memory, 1000) {
		pieces = append(pieces, piece[:999])
	}
	list := ListOf(t, pieces...)
	for round, errno := range []unix.Errno{0, unix.ERANGE} {
		list.Errno, list.Rounds = uint32(errno), 0
		Expect(t, "Walk", Call(c, Walk, list), errno)
		Expect(t, "the argument came back", list.Rounds != 0, true)
		want := bytes.Repeat(append(bytes.Repeat([]byte{byte(round + 1)}, 999), 0), len(pieces))
		Expect(t, "the pieces, and no more, came back", bytes.Equal(memory, want), true)
	}
}

func badPointers(t *testing.T, c *Client, _ string) {
	good, unreadable, readOnly := Map(t, -1, 8), Map(t, -1, 8), Map(t, -1, 8)
	Check(t, unix.Mprotect(unreadable, unix.PROT_NONE))
	Check(t, unix.Mprotect(readOnly, unix.PROT_READ))
	Expect(t, "no argument", c.Send(Increment, 0), unix.EFAULT)
	Expect(t, "no array", Call(c, Walk, &List{Count: 1}), unix.EFAULT)
	Expect(t, "an array that wraps around", Call(c, Walk, &List{Pieces: ^uint64(7), Count: 1}), unix.EFAULT)
	Expect(t, "an unreadable piece", Call(c, Walk, ListOf(t, good, unreadable)), unix.EFAULT)
	Expect(t, "a read-only piece", Call(c, Walk, ListOf(t, readOnly)), unix.EFAULT)
	Expect(t, "the next call", Call(c, Walk, ListOf(t, good)), 0)
	Expect(t, "changes", good[0], 1)
}

// crowd has many threads share a file, on which others are blocked.
func crowd(t *testing.T, c *Client, _ string) {
	const threads, calls = 16, 50
	var blocked []<-chan unix.Errno
	for range threads {
		_, result := c.Block()
		blocked = append(blocked, result)
	}
	var group sync.WaitGroup
	for range threads {
		memory := Map(t, -1, 64)
		list := ListOf(t, memory)
		group.Go(func() {
			for call := range byte(calls) {
				if errno := Call(c, Walk, list); errno != 0 || memory[63] != call+1 {
					t.Errorf("call %d: errno %d, byte %d", call, errno, memory[63])
					return
				}
			}
		})
	}
	group.Wait()
	for range threads {
		Expect(t, "Post", c.Send(Post, 0), 0)
	}
	for _, result := range blocked {
		Expect(t, "Take", <-result, 0)
	}
}

func polling(t *testing.T, c *Client, path string) {
	other := Open(t, path, 0)
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	Check(t, err)
	defer func() { _ = unix.Close(epoll) }()
	Check(t, unix.EpollCtl(epoll, unix.EPOLL_CTL_ADD, c.FD, &unix.EpollEvent{Events: unix.EPOLLPRI | unix.EPOLLET}))
	ready := func() bool {
		// This asks the device only after it has sent a wake-up.
		n, _ := unix.EpollWait(epoll, make([]unix.EpollEvent, 1), 0)
		return n == 1
	}
	for range 3 {
		Expect(t, "ready before an event", ready(), false)
		Expect(t, "Post", other.Send(Post, 0), 0)
		Eventually(t, "epoll wakes", ready)
		state := []unix.PollFd{{Fd: int32(c.FD), Events: unix.POLLPRI | unix.POLLIN}}
		_, err := unix.Poll(state, 0)
		Check(t, err)
		Expect(t, "revents", state[0].Revents, unix.POLLPRI)
		Expect(t, "Take", c.Send(Take, 0), 0)
	}
}

func signals(t *testing.T, c *Client, _ string) {
	// Go's handler ignores SIGUSR2, and is installed with SA_RESTART.
	const saRestart = 0x10000000
	before := c.State().Interrupts
	thread, result := c.Block()
	Check(t, unix.Tgkill(unix.Getpid(), thread, unix.SIGUSR2))
	Eventually(t, "the call restarts", func() bool { s := c.State(); return s.Interrupts > before && s.Waiting == 1 })

	var usual action
	sigaction(t, nil, &usual)
	defer sigaction(t, &usual, nil)
	sigaction(t, &action{usual.handler, usual.flags &^ saRestart, usual.restorer, usual.mask}, nil)
	Check(t, unix.Tgkill(unix.Getpid(), thread, unix.SIGUSR2))
	Expect(t, "without SA_RESTART", <-result, unix.EINTR)
}

func nonblocking(t *testing.T, c *Client, path string) {
	Check(t, unix.SetNonblock(c.FD, true))
	Expect(t, "set after open", c.Send(Take, 0), unix.EAGAIN)
	other := Open(t, path, unix.O_NONBLOCK)
	Expect(t, "set at open", other.Send(Take, 0), unix.EAGAIN)
	Check(t, unix.SetNonblock(other.FD, false))
	_, result := other.Block()
	Expect(t, "Post", c.Send(Post, 0), 0)
	Expect(t, "cleared after open", <-result, 0)
}

func reading(t *testing.T, c *Client, _ string) {
	buffer := make([]byte, 2*FrameSize)
	for _, size := range []int{10, len(buffer), FrameSize} {
		clear(buffer)
		n, err := unix.Read(c.FD, buffer[:size])
		Check(t, err)
		Expect(t, "the frame, from its start", bytes.Equal(buffer[:n], frame()[:min(size, FrameSize)]), true)
	}
	_, err := unix.Write(c.FD, buffer)
	Expect[error](t, "write", err, unix.EINVAL)
}

func panicking(t *testing.T, c *Client, _ string) {
	Expect(t, "Panic", c.Send(Panic, 0), unix.EIO)
	Expect(t, "the next call", Call(c, Increment, new(uint64)), 0)
}

// closing checks that the last close has taken effect when it returns.
func closing(t *testing.T, c *Client, path string) {
	other := Open(t, path, unix.O_TRUNC)
	Expect(t, "Linger", other.Send(Linger, 0), 0)
	dup, err := unix.Dup(other.FD)
	Check(t, err)
	other.Close()
	Expect(t, "files while a copy is open", c.State().Files, 2)
	Check(t, unix.Close(dup))
	Expect(t, "files", c.State().Files, 1)
}

// compat runs the 32-bit client, which ends in a Take, and kills it there.
func compat(t *testing.T, c *Client, client *exec.Cmd) {
	client.Stderr = os.Stderr
	Check(t, client.Start())
	ended := make(chan error, 1)
	go func() { ended <- client.Wait() }()
	Eventually(t, "the client blocks", func() bool { return len(ended) > 0 || c.State().Waiting == 1 })
	_ = client.Process.Kill()
	Expect(t, "the client's end", (<-ended).Error(), "signal: killed")
	Expect(t, "files", c.State().Files, 1)
}
