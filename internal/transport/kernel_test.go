package transport

import (
	"slices"
	"testing"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/tests/toy"
)

// A kernel plays the other end of a connection, over a socket pair.
type kernel struct {
	t      testing.TB
	fd     int
	unique uint64
	caller fuse.Caller
	inode  uint64
	buffer []byte
}

type answer struct {
	fuse.OutHeader
	body []byte
}

func (a answer) errno() unix.Errno { return unix.Errno(-a.Status) }

func newKernel(t testing.TB) (k *kernel, serverFD int) {
	t.Helper()
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	toy.Check(t, err)
	k = &kernel{t: t, fd: pair[0], buffer: make([]byte, requestSize)}
	t.Cleanup(k.hangUp)
	return k, pair[1]
}

func (k *kernel) hangUp() {
	if k.fd >= 0 {
		_ = unix.Close(k.fd)
		k.fd = -1
	}
}

func newServer(t testing.TB) *Server {
	t.Helper()
	server, err := NewServer()
	toy.Check(t, err)
	t.Cleanup(server.Close)
	return server
}

func fakeChannel(t testing.TB, server *Server, device chardev.Device) (*kernel, *Channel) {
	t.Helper()
	k, fd := newKernel(t)
	k.send(opCuseInit, bytesOf(&versionIn{Major: 7, Minor: 41}))
	channel, err := server.Register(fd, "toy", chardev.Number{Major: 81, Minor: 256}, device)
	toy.Check(t, err)
	k.receive()
	return k, channel
}

// fakeMount returns a mount whose one file is what requests are about.
func fakeMount(t testing.TB, offered uint64, device chardev.Device) (*kernel, *Mount) {
	t.Helper()
	k, fd := newKernel(t)
	k.send(opInit, bytesOf(&fuse.InitIn{Major: 7, Minor: 41, Flags: uint32(offered), Flags2: uint32(offered >> 32)}))
	tree := new(flatTree)
	mount, err := NewMount(fd, tree, 0)
	toy.Check(t, err)
	t.Cleanup(mount.Close)
	k.receive()
	k.inode = tree.add(mount, "toy", device)
	return k, mount
}

// send fills in the header that the message starts with, and returns its number.
func (k *kernel) send(op opcode, message ...[]byte) uint64 {
	k.t.Helper()
	request := slices.Concat(message...)
	k.unique += 2
	copy(request, bytesOf(&fuse.InHeader{Length: uint32(len(request)), Opcode: uint32(op), Unique: k.unique, NodeId: k.inode, Caller: k.caller}))
	_, err := unix.Write(k.fd, request)
	toy.Check(k.t, err)
	return k.unique
}

func (k *kernel) receive() (a answer) {
	k.t.Helper()
	// The answer to a read on a mount can be longer than the buffer.
	n, _, err := unix.Recvfrom(k.fd, k.buffer, unix.MSG_TRUNC)
	toy.Check(k.t, err)
	body, ok := decode(k.buffer[:min(n, len(k.buffer))], &a.OutHeader)
	isNotification := a.Unique == 0
	if !ok || int(a.Length) != n || (a.Status > 0) != isNotification || a.Status <= -int32(chardev.Restart) {
		k.t.Fatalf("the kernel would refuse this answer of %d bytes: %+v", n, a.OutHeader)
	}
	a.body = slices.Clone(body)
	return a
}

func (k *kernel) ask(op opcode, message ...[]byte) answer {
	k.t.Helper()
	unique := k.send(op, message...)
	a := k.receive()
	toy.Expect(k.t, "the request answered", a.Unique, unique)
	return a
}

func (k *kernel) open() (out fuse.OpenOut, errno unix.Errno) {
	k.t.Helper()
	a := k.ask(opOpen, bytesOf(&fuse.OpenIn{}))
	decode(a.body, &out)
	return out, a.errno()
}

func (k *kernel) mustOpen() uint64 {
	k.t.Helper()
	out, errno := k.open()
	toy.Expect(k.t, "open", errno, 0)
	return out.Fh
}

func (k *kernel) release(handle uint64) {
	k.t.Helper()
	toy.Expect(k.t, "release", k.ask(opRelease, bytesOf(&fuse.ReleaseIn{Fh: handle})).errno(), 0)
}

func ioctlResult(a answer) unix.Errno {
	var out fuse.IoctlOut
	if _, ok := decode(a.body, &out); !ok {
		return a.errno()
	}
	return unix.Errno(-out.Result)
}

// ioctl makes an unrestricted call whose argument is at address 0 of memory, and
// calls between before each new round.
func (k *kernel) ioctl(handle uint64, request uint32, memory []byte, between func()) (errno unix.Errno, rounds int) {
	k.t.Helper()
	var ins, outs [][]byte
	for rounds = 1; ; rounds++ {
		input := slices.Concat(ins...)
		a := k.ask(opIoctl, bytesOf(&fuse.IoctlIn{
			Fh: handle, Flags: fuse.IOCTL_UNRESTRICTED, Cmd: request,
			InSize: uint32(len(input)), OutSize: uint32(len(slices.Concat(outs...))),
		}), input)
		var out fuse.IoctlOut
		rest, _ := decode(a.body, &out)
		if out.Flags&fuse.IOCTL_RETRY == 0 {
			for _, target := range outs {
				rest = rest[copy(target, rest):]
			}
			toy.Expect(k.t, "output beyond the spans", len(rest), 0)
			return ioctlResult(a), rounds
		}
		var spans [][]byte
		for range out.InIovs + out.OutIovs {
			var vector ioctlIovec
			rest, _ = decode(rest, &vector)
			if vector.Base+vector.Len > uint64(len(memory)) {
				return unix.EFAULT, rounds
			}
			spans = append(spans, memory[vector.Base:][:vector.Len])
		}
		ins, outs = spans[:out.InIovs], spans[out.InIovs:]
		if between != nil {
			between()
		}
	}
}

// script is a device, and its files, whose ioctls a test writes.
type script struct {
	ioctl    func(chardev.Ioctl) unix.Errno
	released func()
}

func (s script) Open(chardev.Call, int, func()) (chardev.File, unix.Errno) { return s, 0 }
func (s script) Ioctl(call chardev.Ioctl) unix.Errno                       { return s.ioctl(call) }
func (script) Poll(chardev.Call, chardev.Events) chardev.Events            { return 0 }

func (s script) Release(chardev.Call) {
	if s.released != nil {
		s.released()
	}
}
