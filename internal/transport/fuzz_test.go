package transport

import (
	"io"
	"os"
	"sync/atomic"
	"testing"

	"github.com/hanwen/go-fuse/v2/fuse"
	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/tests/toy"
)

// FuzzRequests gives each kind of connection a request twice, since a CUSE ioctl
// keeps state. No input may panic, hang, or get an answer that is not well formed.
func FuzzRequests(f *testing.F) {
	seed := func(op opcode, message []byte, data ...byte) {
		f.Add(uint32(op), append(message[len(bytesOf(&fuse.InHeader{})):], data...))
	}
	seed(opIoctl, bytesOf(&fuse.IoctlIn{Fh: 1, Cmd: toy.Increment, InSize: 8, OutSize: 8}), make([]byte, 8)...)
	seed(opIoctl, bytesOf(&fuse.IoctlIn{Fh: 1, Flags: fuse.IOCTL_UNRESTRICTED, Cmd: toy.Walk, InSize: 24, OutSize: 24}),
		bytesOf(&toy.List{Pieces: 64, Count: 2})...)
	seed(opIoctl, bytesOf(&fuse.IoctlIn{Fh: 1, Cmd: toy.Take}))
	seed(opPoll, bytesOf(&pollIn{Fh: 1, Kh: 1, Flags: pollScheduleNotify}))
	seed(opRead, bytesOf(&fuse.ReadIn{Fh: 1, Size: 4096, ReadFlags: fuse.READ_LOCKOWNER}))
	seed(opRead, bytesOf(&fuse.ReadIn{Offset: 4096, Size: 4096}))
	seed(opRead, bytesOf(&fuse.ReadIn{Size: 140 << 10}))
	seed(opWrite, bytesOf(&fuse.WriteIn{Size: 1, WriteFlags: fuse.WRITE_CACHE}), 1)
	seed(opOpen, bytesOf(&fuse.OpenIn{}))
	seed(opRelease, bytesOf(&fuse.ReleaseIn{Fh: 1}))
	seed(opInterrupt, bytesOf(&fuse.InterruptIn{Unique: 6}))
	seed(opLookup, bytesOf(&fuse.InHeader{}), 't', 'o', 'y', 0)
	seed(opReaddir, bytesOf(&fuse.ReadIn{Size: 30}))
	seed(opSymlink, bytesOf(&fuse.InHeader{}), 'a', 0, 'b')
	seed(opMknod, bytesOf(&fuse.InHeader{}), 1, 2, 3)
	seed(opSetattr, bytesOf(&fuse.InHeader{}))

	logrus.SetOutput(io.Discard)
	defer logrus.SetOutput(os.Stderr)
	var panics panicCounter
	defer logrus.StandardLogger().ReplaceHooks(logrus.StandardLogger().ReplaceHooks(logrus.LevelHooks{logrus.ErrorLevel: {&panics}}))

	f.Fuzz(func(t *testing.T, op uint32, body []byte) {
		server := newServer(t)
		channel, _ := fakeChannel(t, server, new(toy.Device))
		mounted, mount := fakeMount(t, 0, new(toy.Mappable))
		for _, k := range []*kernel{channel, mounted} {
			// The caller stays thread 0, so no process's memory can be reached.
			k.mustOpen()
			for range 2 {
				k.send(opcode(op), bytesOf(&fuse.InHeader{}), body[:min(len(body), 4096)])
				for last := k.send(opFsync, bytesOf(&fuse.InHeader{})); k.receive().Unique != last; {
				}
			}
		}
		server.Close()
		mount.Close()
		toy.Expect(t, "panics", panics.Swap(0), 0)
	})
}

// panicCounter counts the panics that the toy was not told to raise.
type panicCounter struct{ atomic.Int32 }

func (*panicCounter) Levels() []logrus.Level { return nil }

func (p *panicCounter) Fire(entry *logrus.Entry) error {
	if cause, ok := entry.Data["panic"]; ok && cause != toy.PanicText {
		p.Add(1)
	}
	return nil
}
