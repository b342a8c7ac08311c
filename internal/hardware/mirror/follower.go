package mirror

import (
	"time"

	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/internal/hardware"
)

const (
	// period is how often the hardware is read: formats, routes and links change
	// without an event.
	period = 200 * time.Millisecond
	// A slow device rests for restFactor times as long as it took to read, up to
	// longestRest, so that its real users get their turn.
	restFactor  = 20
	longestRest = 5 * time.Second
	// readTimeout is the longest that a client waits for the hardware to be read.
	readTimeout = 5 * time.Second
)

// A source is what is read from one real node.
type source interface {
	// subscribe is called once, with the file that read will get.
	subscribe(*hardware.File)
	read(*hardware.File) error
	// show puts what was read into the copy, under both of the mirror's locks.
	show(*Mirror)
}

// A follower has a goroutine of its own, so that a slow device holds up no other.
type follower struct {
	mirror *Mirror
	node   *hardware.Node
	source source
	// requests asks for a round at once. Each is closed when that has ended.
	requests chan chan struct{}
	ended    chan struct{}
}

func newFollower(m *Mirror, node *hardware.Node, s source) *follower {
	return &follower{mirror: m, node: node, source: s, requests: make(chan chan struct{}), ended: make(chan struct{})}
}

func (f *follower) run(done <-chan struct{}) {
	defer close(f.ended)
	if err := f.follow(done); err != nil {
		f.mirror.gone.Do(func() { logrus.WithError(err).Warn("the mirror keeps what it last read") })
	}
}

func (f *follower) follow(done <-chan struct{}) error {
	file, err := f.node.Open()
	if err != nil {
		return err
	}
	defer file.Close()
	f.source.subscribe(file)
	rest := time.NewTimer(period)
	defer rest.Stop()
	for {
		request := make(chan struct{})
		select {
		case <-done:
			return nil
		case <-rest.C:
		case request = <-f.requests:
		}
		start := time.Now()
		if err := f.source.read(file); err != nil {
			return err
		}
		rest.Reset(min(max(period, restFactor*time.Since(start)), longestRest))
		f.show()
		close(request)
	}
}

func (f *follower) show() {
	m := f.mirror
	m.writing.Lock()
	defer m.writing.Unlock()
	m.Board.Lock()
	defer m.Board.Unlock()
	f.source.show(m)
}

// catchUp waits until the copy shows what the hardware had when it was called.
func catchUp(followers []*follower, interrupted <-chan struct{}) {
	timeout := time.NewTimer(readTimeout)
	defer timeout.Stop()
	for _, f := range followers {
		request := make(chan struct{})
		for send, waiting := f.requests, true; waiting; {
			select {
			case send <- request:
				send = nil
			case <-request:
				waiting = false
			case <-f.ended:
				waiting = false
			case <-timeout.C:
				return
			case <-interrupted:
				return
			}
		}
	}
}
