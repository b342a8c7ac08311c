// Package footage reads the files that scenes come from: a photograph, a folder of
// them, a Y4M file or pipe, or whatever video FFmpeg reads. All are taken as sRGB.
package footage

import (
	"bytes"
	"errors"
	"image"
	"io"
	"math/bits"
	"os"
	"time"

	"github.com/sirupsen/logrus"
)

// Footage is a picture that may move. Streams can share it.
type Footage struct {
	// First is the photograph, or the first frame of the video.
	First *image.RGBA
	// Play starts the video for one stream, and is nil for a photograph. An unpaced
	// stream would rather wait for a frame than miss it.
	Play func(unpaced bool) Player
}

// Player is one stream's place in a video.
type Player interface {
	// At returns the frame to show, valid until the next call, or nil where the
	// one before stays. Moments never go back.
	At(Moment) *image.RGBA
	Close()
}

// Moment is how far a camera has got.
type Moment struct {
	Frame uint64
	Time  time.Duration
}

// rate is in frames per seconds. The zero rate is a frame for each of the camera's.
type rate struct{ frames, seconds uint32 }

// index returns the number of the frame that is due.
func (r rate) index(m Moment) uint64 {
	if r.frames == 0 || r.seconds == 0 {
		return m.Frame
	}
	// The quotient fits, since a rate is at most maxRate.
	high, low := bits.Mul64(uint64(m.Time), uint64(r.frames))
	index, _ := bits.Div64(high, low, uint64(r.seconds)*uint64(time.Second))
	return index
}

// Open tells the kind of a file by its content, and refuses one that is damaged.
func Open(path string) (*Footage, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return openFolder(path)
	case info.Mode()&os.ModeNamedPipe != 0:
		return openPipe(path)
	case !info.Mode().IsRegular():
		return nil, errors.New("not a regular file, a folder or a pipe")
	case info.Size() == 0:
		return nil, errors.New("the file is empty: not a PNG or JPEG picture, nor a video")
	}
	start, err := startOf(path)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(start, []byte(y4mMagic)) {
		return openY4M(path)
	}
	if _, _, err := image.DecodeConfig(bytes.NewReader(start)); errors.Is(err, image.ErrFormat) {
		return openWithFFmpeg(path)
	}
	photo, err := readPhoto(path)
	if err != nil {
		return nil, err
	}
	return &Footage{First: photo}, nil
}

func startOf(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return io.ReadAll(io.LimitReader(f, int64(len(y4mMagic))))
}

func warnStopped(path string, err error) {
	logrus.Warnf("scene %q keeps its last frame: %v", path, err)
}
