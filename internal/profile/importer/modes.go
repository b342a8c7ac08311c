package importer

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/uapi"
)

// usualSizes stand for sizes that nothing lists.
var usualSizes = []uapi.Area{{Width: 1920, Height: 1080}, {Width: 1280, Height: 720}, {Width: 640, Height: 480}, {Width: 320, Height: 240}}

// listedFormats returns a listing's formats with the current one among them, and with
// some sizes in place of a range.
func listedFormats(n *listing.Node) (formats []listing.Format) {
	now := uapi.Area{Width: n.Current.Width, Height: n.Current.Height}
	all := slices.Clone(n.Formats)
	if n.Current.Pixel != 0 && !slices.ContainsFunc(all, func(f listing.Format) bool { return f.Pixel == n.Current.Pixel }) {
		all = append(all, listing.Format{Pixel: n.Current.Pixel})
	}
	for _, f := range all {
		var sizes []listing.Size
		add := func(size uapi.Area, intervals []uapi.Fract) {
			listed := slices.ContainsFunc(sizes, func(s listing.Size) bool { return s.Min == size })
			if intervals == nil && n.Interval != (uapi.Fract{}) {
				intervals = []uapi.Fract{n.Interval}
			}
			if !listed && hasSize(devices.Format{Width: size.Width, Height: size.Height}) {
				sizes = append(sizes, listing.Size{SizeLimits: devices.SizeLimits{Min: size, Max: size}, Intervals: intervals})
			}
		}
		for _, s := range f.Sizes {
			for _, size := range append([]uapi.Area{s.Max}, usualSizes...) {
				if size == s.Max || s.Clamp(size) == size {
					add(size, s.Intervals)
				}
			}
		}
		if f.Pixel == n.Current.Pixel || f.Sizes == nil {
			add(now, nil)
		}
		for _, size := range usualSizes {
			if f.Sizes == nil && (size.Width <= now.Width || now.Width == 0) {
				add(size, nil)
			}
		}
		if _, known := pixfmt.Lookup(f.Pixel); known && sizes != nil {
			formats = append(formats, listing.Format{Pixel: f.Pixel, Sizes: sizes})
		}
	}
	return formats
}

// webcamFormats gives each listed format a bus code of its own.
func webcamFormats(n *listing.Node) (formats []draft.PixelFormat) {
	for _, f := range listedFormats(n) {
		formats = append(formats, draft.PixelFormat{PixelFormat: f.Pixel})
	}
	return draft.WithOwnCodes(formats)
}

// webcam suits a hidden camera whose node lists what it sends.
func (im *Importer) webcam(e *dump.Entity) *draft.Entity {
	n := im.listingFor(e)
	if n == nil || !im.isHiddenCamera(e) || listedFormats(n) == nil {
		return nil
	}
	camera, offers := &draft.Webcam{}, webcamFormats(n)
	d := &draft.Entity{Settings: camera}
	for i, f := range listedFormats(n) {
		code := offers[i].Codes[0]
		for _, s := range f.Sizes {
			camera.Add(code, s.Min, s.Intervals)
			if now := n.Current; f.Pixel == now.Pixel && s.Min == (uapi.Area{Width: now.Width, Height: now.Height}) {
				camera.Format = &devices.Format{
					Code: code, Width: now.Width, Height: now.Height, Field: uapi.V4L2_FIELD_NONE,
					Colorspace: now.Colorspace, YCbCrEnc: now.YCbCrEnc, Quantization: now.Quantization, XferFunc: now.XferFunc,
				}
			}
		}
	}
	if camera.Format != nil && n.Interval != (uapi.Fract{}) {
		d.State.Pads = []draft.PadState{{Interval: &n.Interval}}
	}
	if !listsSizes(n) {
		d.Notef("Guess: the sizes, since `v4l2-ctl --list-formats-ext` is missing or gives a range.")
	}
	return d
}

// withListedModes gives the sensor of a model the sizes and rates that its node lists.
func (im *Importer) withListedModes(sensor model) model {
	return func(e *dump.Entity) *draft.Entity {
		n := im.listingFor(e)
		if !listsSizes(n) {
			return nil
		}
		d := sensor(e)
		if d == nil {
			return nil
		}
		s, _ := d.Settings.(*draft.Sensor)
		image := asDefault(imageOf(e))
		s.Format, s.Codes, s.MoreCodes, s.MoreModes = cmp.Or(s.Format, image), nil, nil, nil
		s.Size, s.ListedSizes, s.CropFollows = devices.SizeLimits{}, nil, false
		for _, f := range listedFormats(n) {
			pixel, _ := pixfmt.Lookup(f.Pixel) // only known formats are listed
			code := pixel.Codes[0]
			if pixel.Accepts(image.Code) {
				code = s.Format.Code
			}
			if slices.Contains(s.Codes, code) {
				continue // the same on the bus, packed in another way
			}
			s.Codes = append(s.Codes, code)
			for _, size := range f.Sizes {
				m := draft.Mode{Size: size.Min, Codes: []uapi.BusCode{code}, Timing: draft.Timing{Intervals: size.Intervals}}
				if m.Size == sizeOf(image) {
					m.LineLength, m.FrameLength = s.LineLength, s.FrameLength
					// A node has rates only from a sensor that has them, whatever the dump shows.
					_, _, dumped := sensorLayout(e)
					dumped.Interval = cmp.Or(dumped.Interval, n.Interval, cmp.Or(m.Intervals...))
				}
				s.Modes = append(s.Modes, m)
			}
		}
		s.LineLength, s.FrameLength = 0, 0
		d.Notef("Its modes are the sizes and rates that its video node lists.")
		return d
	}
}
