// Package webcam models a USB camera as uvcvideo shows it. It registers the kind
// "webcam", the camera behind a video node that drives its source, and the kind
// "webcam-metadata", the node with the headers of its frames.
package webcam

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("webcam", build) }

type config struct {
	Modes  []modes        `yaml:"modes" doc:"What the camera sends. The default is YUYV8_1X16 at 640x480."`
	Format devices.Format `yaml:"format" doc:"The format at start, whose colours hold for all modes. The default is the first size of the first entry, with colorspace:srgb xfer:709 ycbcr:601."`
	Scene  devices.Path   `yaml:"scene" doc:"A file that the camera shows in place of the chart."`
}

type modes struct {
	Code      uapi.BusCode `yaml:"code" doc:"The media bus code, such as YUYV8_1X16 for YUYV and JPEG_1X8 for MJPEG."`
	Sizes     []uapi.Area  `yaml:"sizes" doc:"The frame sizes."`
	Intervals []uapi.Fract `yaml:"intervals" doc:"The frame intervals of each size, the default first; 1/30 if none is given."`
}

// frame is what UVC calls one size of one format.
type frame struct {
	code      uapi.BusCode
	size      uapi.Area
	intervals []uapi.Fract
}

type camera struct {
	// frames is in the order of enumeration.
	frames []frame
	first  uapi.MbusFramefmt
}

func build(_ devices.Entity, c *config) (*devices.Model, error) {
	if len(c.Modes) == 0 {
		c.Modes = []modes{{Code: uapi.MEDIA_BUS_FMT_YUYV8_1X16, Sizes: []uapi.Area{{Width: 640, Height: 480}}}}
	}
	cam := &camera{first: uapi.MbusFramefmt(c.Format)}
	for i, m := range c.Modes {
		key := fmt.Sprint("modes.", i)
		switch {
		case m.Code == 0 || len(m.Sizes) == 0:
			return nil, devices.BadSetting(key, "a code and at least one size are needed")
		case slices.ContainsFunc(m.Intervals, func(f uapi.Fract) bool { return f.Numerator == 0 || f.Denominator == 0 }):
			return nil, devices.BadSetting(key+".intervals", "neither part of an interval can be 0")
		case len(m.Intervals) == 0:
			m.Intervals = []uapi.Fract{{Numerator: 1, Denominator: 30}}
		}
		for _, size := range m.Sizes {
			if min(size.Width, size.Height) == 0 || max(size.Width, size.Height) > devices.MaxVideoSide {
				return nil, devices.BadSetting(key+".sizes", "widths and heights run from 1 to %d", devices.MaxVideoSide)
			} else if cam.intervals(m.Code, size) != nil {
				return nil, devices.BadSetting(key+".sizes", "%v is listed twice for %v", size, m.Code)
			}
			cam.frames = append(cam.frames, frame{m.Code, size, m.Intervals})
		}
	}
	if f := cam.frames[0]; c.Format == (devices.Format{}) {
		cam.first = uapi.MbusFramefmt{
			Code: f.code, Width: f.size.Width, Height: f.size.Height, Field: uapi.V4L2_FIELD_NONE,
			Colorspace: uapi.V4L2_COLORSPACE_SRGB, XferFunc: uapi.V4L2_XFER_FUNC_709, YCbCrEnc: uapi.V4L2_YCBCR_ENC_601,
		}
	} else if cam.intervals(c.Format.Code, devices.Size(cam.first)) == nil {
		return nil, devices.BadSetting("format", "%v is not among the modes", c.Format)
	}
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_CAM_SENSOR, Pads: []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE},
		Formats: cam, Enumeration: cam, Intervals: cam, Picture: &devices.Picture{Scene: c.Scene},
	}, nil
}

func (c *camera) framesOf(code uapi.BusCode) []frame {
	return slices.DeleteFunc(slices.Clone(c.frames), func(f frame) bool { return f.code != code })
}

func (c *camera) intervals(code uapi.BusCode, size uapi.Area) []uapi.Fract {
	if i := slices.IndexFunc(c.frames, func(f frame) bool { return f.code == code && f.size == size }); i >= 0 {
		return c.frames[i].intervals
	}
	return nil
}

func (c *camera) store(s *devices.State, code uapi.BusCode, size uapi.Area) {
	format := c.first
	format.Code, format.Width, format.Height = code, size.Width, size.Height
	*s.At(devices.Stream{}) = devices.StreamState{Format: format, Interval: c.intervals(code, size)[0]}
}

func (c *camera) InitState(s *devices.State) { c.store(s, c.first.Code, devices.Size(c.first)) }

// SetFormat takes the size that leaves the fewest pixels outside the overlap with the
// wanted one, and returns to that size's default interval.
func (c *camera) SetFormat(s *devices.State, _ devices.Stream, want uapi.MbusFramefmt) error {
	frames := c.framesOf(want.Code)
	if len(frames) == 0 {
		frames = c.framesOf(c.first.Code)
	}
	width, height := uint64(min(want.Width, devices.MaxDimension)), uint64(min(want.Height, devices.MaxDimension))
	outside := func(f frame) uint64 {
		w, h := uint64(f.size.Width), uint64(f.size.Height)
		return w*h + width*height - 2*min(w, width)*min(h, height)
	}
	nearest := slices.MinFunc(frames, func(a, b frame) int { return cmp.Compare(outside(a), outside(b)) })
	c.store(s, nearest.code, nearest.size)
	return nil
}

func (c *camera) Code(_ *devices.State, _ devices.Stream, index int) (uapi.BusCode, bool) {
	var codes []uapi.BusCode
	for _, f := range c.frames {
		if !slices.Contains(codes, f.code) {
			codes = append(codes, f.code)
		}
	}
	return nth(codes, index)
}

func (c *camera) FrameSize(_ *devices.State, _ devices.Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool) {
	f, ok := nth(c.framesOf(code), index)
	return f.size, f.size, ok
}

func (c *camera) Interval(_ *devices.State, _ devices.Stream, code uapi.BusCode, size uapi.Area, index int) (uapi.Fract, bool) {
	return nth(c.intervals(code, size), index)
}

// SetInterval takes an interval without a denominator for the longest.
func (c *camera) SetInterval(s *devices.State, at devices.Stream, want uapi.Fract) error {
	seconds := func(f uapi.Fract) float64 {
		if f.Denominator == 0 {
			return math.MaxUint32
		}
		return float64(f.Numerator) / float64(f.Denominator)
	}
	stream := s.At(at)
	if list := c.intervals(stream.Format.Code, devices.Size(stream.Format)); list != nil {
		stream.Interval = slices.MinFunc(list, func(a, b uapi.Fract) int {
			return cmp.Compare(math.Abs(seconds(a)-seconds(want)), math.Abs(seconds(b)-seconds(want)))
		})
	}
	return nil
}

func nth[T any](list []T, index int) (element T, ok bool) {
	if index >= len(list) {
		return element, false
	}
	return list[index], true
}
