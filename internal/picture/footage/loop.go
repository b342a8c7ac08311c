package footage

import (
	"errors"
	"image"
	"io"
)

// A reel is one pass through a video.
type reel interface {
	// advance moves to the next frame, or returns io.EOF.
	advance() error
	// picture decodes the current frame, once. It may reuse spare, which may be nil.
	picture(spare *image.RGBA) (*image.RGBA, error)
	close()
}

var errNoFrames = errors.New("the video has no frames")

// loop plays a video over and over, and holds one frame of it.
type loop struct {
	path string
	rate rate
	open func() (reel, error)
	// length is in frames, and 0 until the end has been seen.
	length uint64

	reel reel
	// passed counts the frames of the reel up to and with the current one.
	passed  uint64
	photo   *image.RGBA
	stopped bool
}

func looped(video loop, first *image.RGBA) *Footage {
	return &Footage{First: first, Play: func(bool) Player { return new(video) }}
}

func (l *loop) At(m Moment) *image.RGBA {
	if l.stopped {
		return nil
	}
	moved, err := l.seek(l.rate.index(m))
	if err == nil && moved {
		l.photo, err = l.reel.picture(l.photo)
	}
	if err != nil {
		warnStopped(l.path, err)
		l.Close()
		l.stopped = true
	}
	if err != nil || !moved {
		return nil
	}
	return l.photo
}

func (l *loop) seek(index uint64) (moved bool, err error) {
	for {
		if l.length > 0 {
			index %= l.length
		}
		if l.reel == nil || index+1 < l.passed {
			l.Close()
			if l.reel, err = l.open(); err != nil {
				return false, err
			}
		}
		if index+1 == l.passed {
			return moved, nil
		}
		switch err := l.reel.advance(); {
		case err == nil:
			l.passed, moved = l.passed+1, true
		case !errors.Is(err, io.EOF):
			return false, err
		case l.passed == 0:
			return false, errNoFrames
		default:
			l.length = l.passed
			l.Close()
		}
	}
}

func (l *loop) Close() {
	if l.reel != nil {
		l.reel.close()
	}
	l.reel, l.passed = nil, 0
}
