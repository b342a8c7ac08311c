package models

import (
	"io"
	"os"
	"testing"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

const faultyKind = "faulty"

// faulty stores a format, and then panics if its width is odd.
type faulty struct{}

func (faulty) InitState(*devices.State) {}

func (faulty) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	if s.At(at).Format = want; want.Width%2 == 1 {
		panic("odd width")
	}
	return nil
}

func init() {
	devices.Register(faultyKind, func(devices.Entity, *struct{}) (*devices.Model, error) {
		return &devices.Model{Pads: []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}, Formats: faulty{}}, nil
	})
}

func TestPanicFailsOneCall(t *testing.T) {
	logrus.SetOutput(io.Discard)
	defer logrus.SetOutput(os.Stderr)
	p, err := profile.Parse("faulty.yaml", "{version: 1, entities: [{name: F, kind: faulty}]}")
	if err != nil {
		t.Fatal(err)
	}
	f := open(t, p.Board.Entities[0])
	for _, step := range []struct {
		width, stored uint32
		errno         unix.Errno
	}{{2, 2, 0}, {3, 2, unix.EIO}, {4, 4, 0}} {
		arg := uapi.SubdevFormat{Which: active, Format: uapi.MbusFramefmt{Width: step.width}}
		errno := v4l2test.Do(f, uapi.VIDIOC_SUBDEV_S_FMT, &arg)
		if stored := readConfiguration(f, 1, active).Formats[stream{}].Width; errno != step.errno || stored != step.stored {
			t.Errorf("width %d: %v, and %d is stored; want %v and %d", step.width, errno, stored, step.errno, step.stored)
		}
	}
}
