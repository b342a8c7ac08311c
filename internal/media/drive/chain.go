// Package drive sets up a pipeline through its video node, as a driver does that
// is not media-controller-centric: it asks the source what it can send, and
// carries a choice from there through all that lies between. Everything in it
// expects the board's lock held.
package drive

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/uapi"
)

// Chain is the way from a source to a video node, as links and routes have it now.
type Chain struct {
	// Source has no entity if nothing feeds the node.
	Source pipeline.Place
	hops   []hop
	video  *board.Video
}

// hop is the way through one sub-device.
type hop struct {
	entity  *board.Entity
	in, out devices.Stream
}

var errRefused = devices.Refuse(unix.EPIPE, "a sub-device on the way does not take the source's format")

// To finds the chain of a video entity. Of a composer's inputs it has the first.
func To(node *board.Entity) *Chain {
	c := &Chain{video: node.Video}
	for out := pipeline.Walk(node).From; out != nil; out = out.Inputs[0].From {
		if len(out.Inputs) == 0 {
			c.Source = out.Place
			break
		}
		c.hops = append(c.hops, hop{out.Entity, out.Inputs[0].At, out.At})
	}
	slices.Reverse(c.hops)
	return c
}

// Start gives the node and its chain their first format: the model's, or else
// the one that the source is in.
func (c *Chain) Start() error {
	if c.video.Format != (devices.VideoFormat{}) {
		return c.Set(c.video.Format)
	}
	return c.Adopt()
}

// Adopt takes the source's format, or if that cannot stream, the nearest that can.
func (c *Chain) Adopt() error {
	if c.Follow() {
		return nil
	}
	has := c.video.Current
	return c.Set(devices.VideoFormat{Pixel: has.Format.Pixel, Width: has.Width, Height: has.Height})
}

// Follow brings the chain and the node in line with a source that has changed by
// other means: new timings, a flip, its own node. It tells whether they now agree.
func (c *Chain) Follow() bool {
	if c.Source.Entity == nil {
		return false
	}
	bus, err := c.Source.Entity.Format(c.Source.Entity.Active(), c.Source.At)
	for _, h := range c.hops {
		if err == nil {
			bus, err = h.follow(bus)
		}
	}
	if err != nil {
		return false
	}
	if f := c.video.Matching(bus); !same(c.video.Bus(bus.Code), bus) || f.Colorimetry != c.video.Current.Colorimetry {
		c.video.Current = f
	}
	return same(c.video.Bus(bus.Code), bus)
}

func same(a, b uapi.MbusFramefmt) bool {
	return a.Code == b.Code && a.Width == b.Width && a.Height == b.Height && a.Field == b.Field
}

// follow is pass for a hop that is to keep its settings if it can.
func (h hop) follow(bus uapi.MbusFramefmt) (uapi.MbusFramefmt, error) {
	s := h.entity.Active()
	if sink, err := h.entity.Format(s, h.in); err == nil && same(sink, bus) {
		return h.entity.Format(s, h.out)
	}
	return h.pass(s, bus, 0)
}

// pass gives a hop a format, and returns what comes out. A converter is asked for
// code, unless that is 0.
func (h hop) pass(s *devices.State, bus uapi.MbusFramefmt, code uapi.BusCode) (uapi.MbusFramefmt, error) {
	if _, err := h.entity.Format(s, h.in); err != nil {
		return bus, nil //nolint:nilerr // a pad without a format lets any pass
	}
	sink, err := setFormat(h.entity, s, h.in, bus)
	if err != nil {
		return bus, err
	} else if sink.Code != bus.Code || devices.Size(sink) != devices.Size(bus) {
		return bus, errRefused
	}
	out, err := h.entity.Format(s, h.out)
	if err != nil || code == 0 || out.Code == code {
		return out, err
	}
	out.Code = code
	return setFormat(h.entity, s, h.out, out)
}

// setFormat lets a node join a stream that is in the right format already.
func setFormat(e *board.Entity, s *devices.State, at devices.Stream, want uapi.MbusFramefmt) (uapi.MbusFramefmt, error) {
	if has, err := e.Format(s, at); err == nil && e.Streaming() && same(has, want) {
		return has, nil
	}
	return e.SetFormat(s, at, want)
}

// send sets the source, and returns what it sends and what arrives at the node.
func (c *Chain) send(state func(*board.Entity) *devices.State, want uapi.MbusFramefmt, code uapi.BusCode) (sent, bus uapi.MbusFramefmt, err error) {
	sent, err = setFormat(c.Source.Entity, state(c.Source.Entity), c.Source.At, want)
	bus = sent
	for _, h := range c.hops {
		if err == nil {
			bus, err = h.pass(state(h.entity), bus, code)
		}
	}
	return sent, bus, err
}

// trial returns a TRY state with the routes of the ACTIVE one.
func trial(e *board.Entity) *devices.State {
	s := e.NewState(uapi.V4L2_SUBDEV_FORMAT_TRY)
	if e.Model.Routing != nil {
		e.InstallRoutes(s, e.Active().Routes())
	}
	return s
}

// Interval returns the source's frame interval, if it has one to set.
func (c *Chain) Interval() (uapi.Fract, bool) {
	if c.Source.Entity == nil {
		return uapi.Fract{}, false
	}
	interval, err := c.Source.Entity.Interval(c.Source.Entity.Active(), c.Source.At)
	return interval, err == nil
}

// SetInterval sets a source that has an interval, and tells the hops that have one
// what it chose.
func (c *Chain) SetInterval(want uapi.Fract) error {
	chosen, err := c.Source.Entity.SetInterval(c.Source.Entity.Active(), c.Source.At, want)
	for _, h := range c.hops {
		for _, at := range [...]devices.Stream{h.in, h.out} {
			if _, none := h.entity.Interval(h.entity.Active(), at); none == nil && err == nil {
				_, err = h.entity.SetInterval(h.entity.Active(), at, chosen)
			}
		}
	}
	return err
}
