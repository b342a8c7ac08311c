package transport

import (
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hanwen/go-fuse/v2/fuse"
	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
	"github.com/vsubdev/vsubdev/tests/toy"
)

func TestInterruptAheadOfDetach(t *testing.T) {
	queued := make(chan struct{})
	k, _ := fakeChannel(t, newServer(t), script{ioctl: func(call chardev.Ioctl) unix.Errno {
		<-queued
		<-call.Interrupted()
		return chardev.Restart
	}})
	unique := k.send(opIoctl, bytesOf(&fuse.IoctlIn{Fh: k.mustOpen()}))
	k.send(opInterrupt, bytesOf(&fuse.InterruptIn{Unique: unique + 100}))
	k.send(opInterrupt, bytesOf(&fuse.InterruptIn{Unique: unique}))
	close(queued)
	toy.Expect(t, "result", ioctlResult(k.receive()), chardev.Restart)
}

func TestACallThatBlocksLeavesTheLoop(t *testing.T) {
	proceed := make(chan struct{})
	k, _ := fakeChannel(t, newServer(t), script{ioctl: func(chardev.Ioctl) unix.Errno { <-proceed; return unix.EDOM }})
	for range 3 {
		k.send(opIoctl, bytesOf(&fuse.IoctlIn{Fh: k.mustOpen()}))
	}
	k.mustOpen()
	close(proceed)
	for range 3 {
		toy.Expect(t, "result", ioctlResult(k.receive()), unix.EDOM)
	}
}

func TestAnInterruptCancelsWorkThatNeverDetached(t *testing.T) {
	k, _ := fakeChannel(t, newServer(t), script{ioctl: func(call chardev.Ioctl) unix.Errno {
		for range 2 { // before the interrupt, and after it
			cancelled := make(chan struct{})
			call.OnInterrupt(func() { close(cancelled) })
			<-cancelled
		}
		return chardev.Restart
	}})
	unique := k.send(opIoctl, bytesOf(&fuse.IoctlIn{Fh: k.mustOpen()}))
	k.send(opInterrupt, bytesOf(&fuse.InterruptIn{Unique: unique}))
	toy.Expect(t, "result", ioctlResult(k.receive()), chardev.Restart)
}

func TestResultsThatAreNoErrno(t *testing.T) {
	k, _ := fakeChannel(t, newServer(t), script{ioctl: func(call chardev.Ioctl) unix.Errno { return unix.Errno(call.Request()) }})
	handle := k.mustOpen()
	for result, want := range map[unix.Errno]unix.Errno{chardev.Restart: unix.EINTR, errAgain: unix.EIO} {
		errno, _ := k.ioctl(handle, uint32(result), nil, nil)
		toy.Expect(t, "result", errno, want)
	}
}

func TestReleaseFollowsTheLastCall(t *testing.T) {
	proceed := make(chan struct{})
	var running atomic.Bool
	k, _ := fakeChannel(t, newServer(t), script{
		ioctl: func(call chardev.Ioctl) unix.Errno {
			running.Store(true)
			defer running.Store(false)
			call.Detach()
			<-proceed
			return 0
		},
		released: func() {
			if running.Load() {
				t.Error("released during a call")
			}
		},
	})
	handle := k.mustOpen()
	call := k.send(opIoctl, bytesOf(&fuse.IoctlIn{Fh: handle}))
	release := k.send(opRelease, bytesOf(&fuse.ReleaseIn{Fh: handle}))
	k.mustOpen()
	close(proceed)
	toy.Expect(t, "first answer", k.receive().Unique, call)
	toy.Expect(t, "second answer", k.receive().Unique, release)
}

func TestPanicAfterDetachAndInRelease(t *testing.T) {
	var log strings.Builder
	logrus.SetOutput(&log)
	defer logrus.SetOutput(os.Stderr)
	k, channel := fakeChannel(t, newServer(t), script{
		ioctl:    func(call chardev.Ioctl) unix.Errno { call.Detach(); panic("in an ioctl") },
		released: func() { panic("in a release") },
	})
	handle := k.mustOpen()
	errno, _ := k.ioctl(handle, 0, nil, nil)
	toy.Expect(t, "ioctl", errno, unix.EIO)
	toy.Expect(t, "release", k.ask(opRelease, bytesOf(&fuse.ReleaseIn{Fh: handle})).errno(), unix.EIO)
	k.mustOpen()
	channel.Close()
	<-channel.Refuse()
	toy.Expect(t, "panics logged", strings.Count(log.String(), `panic="in a`), 3)
}

func TestWakeOnlyWhilePolled(t *testing.T) {
	k, _ := fakeChannel(t, newServer(t), new(toy.Device))
	handle := k.mustOpen()
	k.ask(opPoll, bytesOf(&pollIn{Fh: handle, Kh: 77, Flags: pollScheduleNotify}))
	post := bytesOf(&fuse.IoctlIn{Fh: handle, Cmd: toy.Post})
	k.send(opIoctl, post)
	wake := k.receive()
	toy.Expect(t, "FUSE_NOTIFY_POLL", wake.Status, 1)
	toy.Expect(t, "handle", string(wake.body), string(bytesOf(new(uint64(77)))))
	k.receive()
	k.ask(opIoctl, post)
}

func TestLimitsOnOpenFiles(t *testing.T) {
	server := newServer(t)
	for range maxFiles / maxFilesPerNode {
		k, _ := fakeChannel(t, server, script{})
		for range maxFilesPerNode {
			k.mustOpen()
		}
		_, errno := k.open()
		toy.Expect(t, "past the node's limit", errno, unix.ENFILE)
		k.release(1)
		k.mustOpen()
	}
	k, _ := fakeChannel(t, server, script{})
	_, errno := k.open()
	toy.Expect(t, "past the server's limit", errno, unix.ENFILE)
}

func TestRefuseUntilAdmit(t *testing.T) {
	k, channel := fakeChannel(t, newServer(t), new(toy.Device))
	handle := k.mustOpen()
	unused := channel.Refuse()
	_, errno := k.open()
	toy.Expect(t, "open", errno, unix.ENODEV)
	errno, _ = k.ioctl(handle, toy.Post, nil, nil)
	toy.Expect(t, "the open file", errno, 0)
	select {
	case <-unused:
		t.Fatal("unused while a file is open")
	default:
	}
	k.release(handle)
	<-unused
	channel.Admit()
	k.mustOpen()
}

func TestCloseLeavesNothing(t *testing.T) {
	descriptors := func() int {
		entries, err := os.ReadDir("/proc/self/fd")
		toy.Check(t, err)
		return len(entries)
	}
	goroutines, open := runtime.NumGoroutine(), descriptors()
	server, device := newServer(t), new(toy.Device)
	var kernels []*kernel
	const channels = 50
	for range channels {
		k, _ := fakeChannel(t, server, device)
		kernels = append(kernels, k)
	}
	toy.Expect(t, "one goroutine serves all", runtime.NumGoroutine() <= goroutines+1, true)
	for _, k := range kernels {
		k.send(opIoctl, bytesOf(&fuse.IoctlIn{Fh: k.mustOpen(), Cmd: toy.Take}))
	}
	toy.Eventually(t, "all block", func() bool { return device.State().Waiting == channels })

	kernels[0].hangUp()
	toy.Eventually(t, "a lost connection's file is released", func() bool { return device.State().Files == channels-1 })
	server.Close()
	toy.Expect(t, "files", device.State().Files, 0)
	for _, k := range kernels[1:] {
		toy.Expect(t, "a blocked call", ioctlResult(k.receive()), unix.ENODEV)
		k.hangUp()
	}
	toy.Expect(t, "descriptors", descriptors(), open)
	toy.Eventually(t, "the goroutines end", func() bool { return runtime.NumGoroutine() <= goroutines })
}

func TestKernelWithoutDirectMmap(t *testing.T) {
	for offered, want := range map[uint64]bool{0: false, fuse.CAP_INIT_EXT | fuse.CAP_DIRECT_IO_ALLOW_MMAP: true} {
		k, mount := fakeMount(t, offered, new(toy.Mappable))
		out, _ := k.open()
		toy.Expect(t, "Abilities.Read", mount.Abilities().Read, want)
		toy.Expect(t, "direct reads", out.OpenFlags&fuse.FOPEN_DIRECT_IO != 0, want)
	}
}

func TestStoreDoesNotAllocate(t *testing.T) {
	k, mount := fakeMount(t, 0, script{})
	var p feature.Pages = pages{conn: mount.conn, inode: k.inode}
	data := make([]byte, 4096)
	toy.Expect(t, "allocations", testing.AllocsPerRun(100, func() {
		toy.Check(t, p.Store(0, data))
		_, _ = receive(k.fd, k.buffer)
	}), 0)
	toy.Expect(t, "stored past the end", p.Store(feature.MappableSize-1, data) == nil, false)
}
