package footage

import (
	"context"
	"errors"
	"image"
	"io"
	"os"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// pipePatience is how long the start, or an unpaced stream, waits for a frame
	// before the pipe counts as stalled.
	pipePatience = time.Second
	// readAhead is in frames. Beyond it, the writer waits for the camera.
	readAhead = 2
)

// pipe is Y4M that can be read only once, so all streams see the same frame.
type pipe struct {
	frames <-chan pipeFrame

	mu      sync.Mutex
	current pipeFrame
	// taken counts the frames up to and with the current one.
	taken   uint64
	stalled bool
}

type pipeFrame struct {
	photo *image.RGBA
	rate  rate
}

// openPipe shows grey until the first frame, since the writer may start later.
func openPipe(path string) (*Footage, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	context.AfterFunc(ctx, func() { _ = file.Close() })
	frames, refused := make(chan pipeFrame, readAhead), make(chan error)
	started := make(chan struct{})
	defer close(started)
	go func() {
		defer cancel()
		err := readPipe(ctx, file, frames)
		if err == nil || ctx.Err() != nil {
			return
		}
		select {
		case refused <- err:
		case <-started:
			warnStopped(path, err)
		}
	}()

	p := &pipe{frames: frames}
	runtime.AddCleanup(p, func(cancel context.CancelFunc) { cancel() }, cancel)
	first := &image.RGBA{Pix: []byte{128, 128, 128, 255}, Stride: 4, Rect: image.Rect(0, 0, 1, 1)}
	select {
	case frame, open := <-frames:
		if !open {
			return nil, <-refused
		}
		p.current, p.taken, first = frame, 1, frame.photo
	case <-time.After(pipePatience):
	}
	return &Footage{First: first, Play: func(unpaced bool) Player { return &pipePlayer{pipe: p, unpaced: unpaced} }}, nil
}

// readPipe returns nil at the end of a whole frame.
func readPipe(ctx context.Context, file *os.File, frames chan<- pipeFrame) error {
	defer close(frames)
	if err := awaitWriter(file); err != nil {
		return err
	}
	y, err := newY4M(file)
	if err != nil {
		return err
	}
	for {
		if err := y.advance(); errors.Is(err, io.EOF) && y.data == nil {
			return errNoFrames
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		select {
		case frames <- pipeFrame{y.convert(nil, y.data), y.rate}:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// awaitWriter is needed since a read cannot tell a writer that has yet to come from one
// that has gone.
func awaitWriter(file *os.File) error {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	return raw.Read(func(fd uintptr) bool {
		for {
			if ready, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0); !errors.Is(err, unix.EINTR) {
				return ready != 0
			}
		}
	})
}

// take moves on by a frame, if one is there or comes in time.
func (p *pipe) take(wait bool) bool {
	var frame pipeFrame
	select {
	case frame = <-p.frames:
	default:
		if wait && !p.stalled {
			select {
			case frame = <-p.frames:
			case <-time.After(pipePatience):
			}
		}
	}
	if p.stalled = frame.photo == nil; !p.stalled {
		p.current, p.taken = frame, p.taken+1
	}
	return !p.stalled
}

// pipePlayer moves a pipe on, unless another stream has done so already.
type pipePlayer struct {
	*pipe
	unpaced bool
	// last is the moment at which the pipe had given seen frames.
	last Moment
	seen uint64
}

func (p *pipePlayer) At(m Moment) *image.RGBA {
	p.mu.Lock()
	defer p.mu.Unlock()
	before, due := p.seen, max(p.taken, 1)
	if before > 0 {
		due = before + p.current.rate.index(m) - p.current.rate.index(p.last)
	}
	for p.taken < due && p.take(p.unpaced) {
	}
	if p.last, p.seen = m, p.taken; p.seen == before {
		return nil
	}
	return p.current.photo
}

func (*pipePlayer) Close() {}
