package drive

import (
	"cmp"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// These bound the work of one ioctl, whatever the models enumerate.
const (
	maxTrials    = 4096
	maxIntervals = 256
)

// usualSizes stand for a range of sizes, beside its largest.
var usualSizes = []uapi.Area{
	{Width: 320, Height: 240}, {Width: 640, Height: 480}, {Width: 800, Height: 600},
	{Width: 1280, Height: 720}, {Width: 1920, Height: 1080}, {Width: 3840, Height: 2160},
}

var errNoModes = devices.Refuse(unix.EPIPE, "no source has a format that reaches the node and is among its own")

// Mode is a pixel format and size in which a node can stream.
type Mode struct {
	Pixel uapi.PixelFormat
	Size  uapi.Area
	setting
}

// setting is the format that the source sends, and the one that then arrives.
type setting struct {
	sent, bus uapi.MbusFramefmt
}

// Modes lists all modes: by the node's order of pixel formats, then by the source's
// order of sizes.
func (c *Chain) Modes() (modes []Mode) {
	settings := c.settings()
	for _, offer := range c.video.Offers {
		first := len(modes)
		for _, s := range settings {
			m := Mode{offer.Pixel, devices.Size(s.bus), s}
			if !slices.Contains(offer.Codes, s.bus.Code) || slices.ContainsFunc(modes[first:], func(o Mode) bool { return o.Size == m.Size }) {
				continue
			}
			if f := c.format(m, 0); f.Width == m.Size.Width && f.Height == m.Size.Height {
				modes = append(modes, m)
			}
		}
	}
	return modes
}

// settings tries each format of the source on TRY states: first as it is, and then
// with each code that a converter on the way has.
func (c *Chain) settings() (all []setting) {
	if c.Source.Entity == nil {
		return nil
	}
	formats, trials := c.sourceFormats(), 0
	for _, code := range c.conversions() {
		for _, format := range formats {
			if trials++; trials > maxTrials {
				return all
			}
			if sent, bus, err := c.send(trial, format, code); err == nil {
				all = append(all, setting{sent, bus})
			}
		}
	}
	return all
}

func (c *Chain) sourceFormats() (formats []uapi.MbusFramefmt) {
	e, at := c.Source.Entity, c.Source.At
	s := trial(e)
	format, err := e.Format(s, at)
	if err != nil {
		return nil
	}
	own := devices.Size(format)
	for _, format.Code = range e.Codes(s, at) {
		for _, limits := range e.FrameSizes(s, at, format.Code) {
			for _, size := range slices.Concat(usualSizes, []uapi.Area{own, limits.Max}) {
				format.Width, format.Height = size.Width, size.Height
				if limits.Clamp(size) == size && !slices.Contains(formats, format) {
					formats = append(formats, format)
				}
			}
		}
	}
	if formats == nil {
		format, _ = e.Format(s, at) // as above
		return []uapi.MbusFramefmt{format}
	}
	return formats
}

// conversions starts with 0, which asks for none.
func (c *Chain) conversions() []uapi.BusCode {
	codes := []uapi.BusCode{0}
	for _, h := range c.hops {
		// These list whatever their bus can carry, and convert nothing.
		if f := h.entity.Model.Function; f == uapi.MEDIA_ENT_F_VID_IF_BRIDGE || f == uapi.MEDIA_ENT_F_VID_MUX {
			continue
		}
		for _, code := range h.entity.Codes(h.entity.Active(), h.out) {
			if c.video.Enumerate(code, 0) != nil && !slices.Contains(codes, code) {
				codes = append(codes, code)
			}
		}
	}
	return codes
}

func (c *Chain) format(m Mode, stride uint32) board.VideoFormat {
	want := devices.VideoFormatOf(m.bus)
	want.Pixel, want.Stride = m.Pixel, stride
	return c.video.Try(want)
}

// nearest leaves the choice among sizes to the source, as far as its choice can stream.
func (c *Chain) nearest(want devices.VideoFormat) (Mode, bool) {
	all := c.Modes()
	if len(all) == 0 {
		return Mode{}, false
	}
	var modes []Mode
	for _, pixel := range [...]uapi.PixelFormat{want.Pixel, c.video.Format.Pixel, all[0].Pixel} {
		if len(modes) == 0 {
			modes = slices.DeleteFunc(slices.Clone(all), func(m Mode) bool { return m.Pixel != pixel })
		}
	}
	asked := modes[0].sent
	asked.Width, asked.Height = want.Width, want.Height
	chosen, _ := c.Source.Entity.SetFormat(trial(c.Source.Entity), c.Source.At, asked) // a refusal is no choice

	distance := func(m Mode) int64 {
		apart := func(a, b uint32) int64 { return int64(max(a, b) - min(a, b)) }
		d := apart(m.Size.Width, want.Width) + apart(m.Size.Height, want.Height)
		if same(m.sent, chosen) {
			return min(d, 1)
		}
		return 2 * d
	}
	return slices.MinFunc(modes, func(a, b Mode) int { return cmp.Compare(distance(a), distance(b)) }), true
}

// Try serves VIDIOC_TRY_FMT.
func (c *Chain) Try(want devices.VideoFormat) (board.VideoFormat, error) {
	m, found := c.nearest(want)
	if !found {
		return board.VideoFormat{}, errNoModes
	}
	return c.format(m, want.Stride), nil
}

// Set serves VIDIOC_S_FMT.
func (c *Chain) Set(want devices.VideoFormat) error {
	m, found := c.nearest(want)
	if !found {
		return errNoModes
	}
	if _, _, err := c.send((*board.Entity).Active, m.sent, m.bus.Code); err != nil {
		return err
	}
	c.video.Current = c.format(m, want.Stride)
	return nil
}

// Intervals lists the frame intervals of a mode.
func (c *Chain) Intervals(m Mode) (all []uapi.Fract) {
	e := c.Source.Entity
	for e.Model.Intervals != nil && len(all) < maxIntervals {
		interval, ok := e.Model.Intervals.Interval(e.Active(), c.Source.At, m.sent.Code, devices.Size(m.sent), len(all))
		if !ok {
			break
		}
		all = append(all, interval)
	}
	return all
}
