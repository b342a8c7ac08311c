package models

import (
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

// start serves a board in this process, and returns its nodes.
func start(t testing.TB, b *board.Board) []host.Node {
	t.Helper()
	host := &v4l2test.Host{}
	if _, err := daemon.Start(host, []*daemon.Board{{Board: b}}, daemon.Options{Unpaced: true}); err != nil {
		t.Fatal(err)
	}
	return host.Nodes
}

// script turns a fuzzer's bytes into words. Most bytes stand for a word that
// means something, so that calls get past their first check.
type script struct {
	rest []byte
	// words holds control ids, codes and the addresses of lent memory.
	words []uint32
}

func (s *script) byte() (b byte) {
	if len(s.rest) > 0 {
		b, s.rest = s.rest[0], s.rest[1:]
	}
	return b
}

func (s *script) word() uint32 {
	switch b := s.byte(); {
	case b < 120:
		return 0
	case b < 150:
		return 1
	case b < 170:
		return uint32(b - 148)
	case b < 174:
		return math.MaxUint32 >> (b - 170)
	case b < 180:
		return uint32(s.byte()) | uint32(s.byte())<<8 | uint32(s.byte())<<16 | uint32(s.byte())<<24
	case b < 210:
		return uint32(b%2+1) << 24
	}
	return s.words[int(s.byte())%len(s.words)]
}

// fill gives memory its first words from the script; the rest are zero.
func (s *script) fill(size int) []uint32 {
	memory := make([]uint32, size/4+1)
	for i := range min(len(memory), int(s.byte()%64)) {
		memory[i] = s.word()
	}
	return memory
}

// FuzzIoctl sends any request with any bytes to any node. A panic shows as EIO.
func FuzzIoctl(f *testing.F) {
	for seed := range byte(12) {
		data := make([]byte, 40_000)
		_, _ = rand.NewChaCha8([32]byte{seed}).Read(data)
		f.Add(seed, data)
		f.Add(seed, data[:300])
	}
	logrus.SetOutput(io.Discard)
	defer logrus.SetOutput(os.Stderr)
	ops, boards := v4l2.Ops(), []string{shapes, "embedded-data", "hdmi"}

	f.Fuzz(func(t *testing.T, which byte, data []byte) {
		b := load(t, boards[int(which)%len(boards)])
		s := script{rest: data, words: []uint32{640, 1080, 128, uint32(uapi.MEDIA_BUS_FMT_SRGGB10_1X10), uint32(uapi.V4L2_PIX_FMT_YUYV)}}
		for _, e := range b.Entities {
			for _, c := range e.Controls.All() {
				s.words = append(s.words, uint32(c.ID()))
			}
		}
		var files []*v4l2test.File
		for _, node := range slices.Repeat(start(t, b), 2) {
			file, errno := v4l2test.Open(node.Device)
			if errno != 0 {
				t.Fatal(errno)
			}
			defer file.Close()
			files = append(files, file)
		}
		for len(s.rest) > 0 {
			file, request := files[int(s.byte())%len(files)], ops[int(s.byte())%len(ops)].Request
			mode := s.byte()
			if file.Is32Bit = mode < 32; mode%16 == 0 {
				// Another size is another ABI's request, or nobody's.
				request = request&^(0xff<<16) | uapi.Request(s.byte())<<16
			}
			v4l2test.Lend(file, s.fill(1024))
			v4l2test.Lend(file, s.fill(64))
			if errno := file.Call(request, v4l2test.Lend(file, s.fill(request.Size()))); errno == unix.EIO && request != uapi.VIDIOC_DQBUF {
				t.Fatalf("%v gave EIO", request)
			}
			file.Ready(unix.POLLPRI | unix.POLLIN)
		}
	})
}
