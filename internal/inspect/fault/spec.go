// Package fault makes calls and frames fail on request.
package fault

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vsubdev/vsubdev/internal/text/errno"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Limits on faults.
const (
	MaxFaults = 1024
	MaxDelay  = time.Hour
)

// Spec is a fault as a user writes it: in a profile, to the socket or as flags.
type Spec struct {
	Entity  string `json:"entity" yaml:"entity" doc:"The entity that fails; leave it out for the media node."`
	Ioctl   string `json:"ioctl,omitempty" yaml:"ioctl" doc:"Only this ioctl. VIDIOC_STREAMON on a sub-device is its stream start."`
	Control string `json:"control,omitempty" yaml:"control" doc:"Only calls that set this control, or that name it in the given ioctl."`
	Errno   string `json:"errno,omitempty" yaml:"errno" doc:"The error that the call gives, such as EIO."`
	Delay   string `json:"delay,omitempty" yaml:"delay" doc:"How long the call takes first, or how late a buffer is, such as 250ms."`
	Frames  string `json:"frames,omitempty" yaml:"frames" doc:"What becomes of frames: drop, corrupt, stall, or on a video node late."`
	After   uint64 `json:"after,omitempty" yaml:"after" doc:"How many calls or frames pass first."`
	Times   uint64 `json:"times,omitempty" yaml:"times" doc:"How many are hit; the default is all, and for a stall one."`
}

// Target is an entity, or without one the board's media node.
type Target struct {
	Board  *board.Board
	Entity *board.Entity
}

// Rule is a checked Spec. It never changes.
type Rule struct {
	Target
	// spec has the usual spelling of every name.
	spec    Spec
	request uapi.Request
	control *controls.Control
	errno   unix.Errno
	delay   time.Duration
	outcome pipeline.Outcome
}

var outcomes = map[string]pipeline.Outcome{"drop": pipeline.Drop, "corrupt": pipeline.Corrupt, "stall": pipeline.Stall}

// Check refuses a fault that could never happen, with a devices.SettingError.
// The target stands for s.Entity.
func (s Spec) Check(target Target) (*Rule, error) {
	r := &Rule{Target: target, spec: s}
	if target.Entity != nil {
		r.spec.Entity = target.Entity.Name
	}
	if s.Frames != "" {
		return r, r.checkFrames()
	}
	if s.Errno == "" && s.Delay == "" {
		return nil, devices.BadSetting("errno", "a fault needs an errno, a delay or frames")
	}
	for _, check := range []func() error{r.checkErrno, r.checkDelay, r.checkIoctl, r.checkControl} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	if e := r.Entity; e != nil && !e.HasNode && r.control == nil && !r.failsStart() {
		return nil, devices.BadSetting("entity", "%q has no node that calls could reach", e.Name)
	}
	return r, nil
}

// NeedsStream tells a fault that can happen only where the daemon makes the frames.
func (r *Rule) NeedsStream() bool {
	return r.spec.Frames != "" || r.request != 0 && r.failsStart()
}

const late = "late"

// failsStart tells whether the rule takes in a sub-device's stream start.
func (r *Rule) failsStart() bool {
	return r.Entity != nil && r.Entity.IsSubdev() && len(r.Entity.Pads) > 0 && r.outcome == pipeline.Deliver &&
		r.control == nil && (r.request == 0 || r.request == uapi.VIDIOC_STREAMON)
}

func (r *Rule) checkFrames() error {
	s := &r.spec
	s.Frames = strings.ToLower(s.Frames)
	switch r.outcome = outcomes[s.Frames]; {
	case s.Frames == late:
		return r.checkLate()
	case r.outcome == pipeline.Deliver:
		return devices.BadSetting("frames", "%q is none of drop, corrupt, stall and late", s.Frames)
	case s.Ioctl != "" || s.Control != "" || s.Errno != "" || s.Delay != "":
		return devices.BadSetting("frames", "a fault of frames takes no ioctl, control, errno or delay")
	case r.Entity == nil || len(r.Entity.Pads) == 0:
		return devices.BadSetting("frames", "frames pass only through an entity that has pads")
	case r.outcome == pipeline.Stall && s.Times == 0:
		// One stall ends a stream, and the next stream is to work.
		s.Times = 1
	}
	return nil
}

func (r *Rule) checkLate() error {
	switch s := r.spec; {
	case s.Ioctl != "" || s.Control != "" || s.Errno != "" || s.Delay == "":
		return devices.BadSetting("frames", "late takes a delay, and no ioctl, control or errno")
	case r.Entity == nil || r.Entity.IsSubdev():
		return devices.BadSetting("frames", "only the buffers of a video node can be late")
	}
	return r.checkDelay()
}

func (r *Rule) checkErrno() error {
	if r.spec.Errno == "" {
		return nil
	}
	var known bool
	if r.errno, known = errno.Parse(r.spec.Errno); !known {
		var names []string
		for n := unix.EPERM; n <= unix.EHWPOISON; n++ {
			names = append(names, errno.Name(n))
		}
		return devices.BadSetting("errno", "%q is not the name of an errno%s", r.spec.Errno, suggest.Hint(r.spec.Errno, names))
	}
	r.spec.Errno = errno.Name(r.errno)
	return nil
}

func (r *Rule) checkDelay() (err error) {
	if r.spec.Delay == "" {
		return nil
	}
	if r.delay, err = time.ParseDuration(r.spec.Delay); err != nil || r.delay <= 0 || r.delay > MaxDelay {
		return devices.BadSetting("delay", "%q is not a time such as 250ms or 2s, above 0 and at most an hour", r.spec.Delay)
	}
	r.spec.Delay = r.delay.String()
	return nil
}

// reaches tells whether a request can come to the target at all.
func (t Target) reaches(op *v4l2.Op) bool {
	switch {
	case t.Entity == nil || op.IsMedia():
		return t.Entity == nil && op.IsMedia()
	case t.Entity.IsSubdev():
		return !op.IsVideo() || op.Request == uapi.VIDIOC_STREAMON && len(t.Entity.Pads) > 0
	}
	return !strings.HasPrefix(op.Request.String(), "VIDIOC_SUBDEV_")
}

func (r *Rule) checkIoctl() error {
	if r.spec.Ioctl == "" {
		return nil
	}
	// Sub-devices share some numbers with video nodes, and so have two names for them.
	short := func(name string) string {
		for _, prefix := range []string{"VIDIOC_", "SUBDEV_", "MEDIA_IOC_"} {
			name = strings.TrimPrefix(name, prefix)
		}
		return name
	}
	var names []string
	for _, op := range v4l2.Ops() {
		if name := op.Request.String(); r.reaches(op) {
			if names = append(names, name); short(name) == short(strings.ToUpper(r.spec.Ioctl)) {
				r.request, r.spec.Ioctl = op.Request, name
				return nil
			}
		}
	}
	return devices.BadSetting("ioctl", "this kind of node has no ioctl %q%s", r.spec.Ioctl, suggest.Hint(r.spec.Ioctl, names))
}

// controlRequests name controls. The first two set them.
var controlRequests = []uapi.Request{
	uapi.VIDIOC_S_CTRL, uapi.VIDIOC_S_EXT_CTRLS, uapi.VIDIOC_G_CTRL, uapi.VIDIOC_G_EXT_CTRLS, uapi.VIDIOC_TRY_EXT_CTRLS,
}

func (r *Rule) checkControl() (err error) {
	switch {
	case r.spec.Control == "":
		return nil
	case r.Entity == nil:
		return devices.BadSetting("control", "a media node has no controls")
	case r.request != 0 && !slices.Contains(controlRequests, r.request):
		return devices.BadSetting("control", "a control goes only with one of %v", controlRequests)
	}
	if r.control, err = r.Entity.Controls.Named(r.spec.Control); err != nil {
		return devices.BadSetting("control", "%v", err)
	}
	r.spec.Control = r.control.Key()
	return nil
}

// String writes all but the entity as the flags of `vsubdevd fault add`.
func (s Spec) String() string {
	var words []string
	for _, flag := range [][2]string{{"ioctl", s.Ioctl}, {"control", s.Control}, {"errno", s.Errno}, {"delay", s.Delay}, {"frames", s.Frames}} {
		if flag[1] != "" {
			words = append(words, "--"+flag[0], flag[1])
		}
	}
	if s.After != 0 {
		words = append(words, fmt.Sprint("--after ", s.After))
	}
	if s.Times != 0 {
		words = append(words, fmt.Sprint("--times ", s.Times))
	}
	return strings.Join(words, " ")
}
