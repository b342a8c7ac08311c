package forward

import (
	"sync"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

var errUnknown = devices.Refuse(unix.ENOTTY, "the ioctl is not passed on, since its layout on this node is not known")

// In each period a node logs so many different requests, each once.
const (
	logPeriod = time.Minute
	logBurst  = 16
)

type unknownLog struct {
	mu     sync.Mutex
	since  time.Time
	logged map[uapi.Request]bool
}

// admit tells whether a request is to be logged, and whether it is the last.
func (l *unknownLog) admit(request uapi.Request, now time.Time) (admitted, last bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.logged == nil || now.Sub(l.since) >= logPeriod {
		l.since, l.logged = now, map[uapi.Request]bool{}
	}
	if l.logged[request] || len(l.logged) == logBurst {
		return false, false
	}
	l.logged[request] = true
	return true, len(l.logged) == logBurst
}

// Unknown implements ioctl.UnknownReporter.
func (b *backend) Unknown(request uapi.Request) {
	admitted, last := b.unknown.admit(request, time.Now())
	if !admitted {
		return
	}
	text := "not passed on, since its layout on this node is not known; the client gets ENOTTY"
	if last {
		text += "; no more of these are logged for a minute"
	}
	logrus.WithFields(logrus.Fields{"node": b.node.Path, "ioctl": request.String()}).Warn(text)
}
