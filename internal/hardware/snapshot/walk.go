package snapshot

import (
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/uapi"
)

// A lesson is one write, and how the real sensor stood after it.
type lesson struct {
	write func(subject)
	after observation
}

// watched lists the controls that other writes can move.
var watched = [...]uapi.ControlID{
	uapi.V4L2_CID_PIXEL_RATE, uapi.V4L2_CID_LINK_FREQ, uapi.V4L2_CID_HBLANK, uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_EXPOSURE,
}

type observation struct {
	format   devices.Format
	crop     uapi.Rect
	interval uapi.Fract
	controls [len(watched)]reading
	// triedColours is the colour space of the TRY format, if it is oddColours.
	triedColours bool
}

// oddColours is a colour space that no sensor has of itself.
const oddColours = uapi.V4L2_COLORSPACE_470_SYSTEM_M

func observe(s subject) observation {
	o := observation{
		format: written(s.format(hardware.Active)), crop: s.crop(), interval: s.interval(),
		triedColours: s.format(hardware.Try).Colorspace == oddColours,
	}
	for i, id := range watched {
		o.controls[i] = s.control(id)
	}
	return o
}

// differences names each fact that is not the same.
func (o *observation) differences(other *observation) (names []string) {
	differs := func(name string, same bool) {
		if !same {
			names = append(names, name)
		}
	}
	differs("the format", o.format == other.format)
	differs("the TRY format", o.triedColours == other.triedColours)
	differs("the crop", o.crop == other.crop)
	differs("the frame interval", o.interval == other.interval)
	for i, c := range o.controls {
		if d := other.controls[i]; c != d {
			key := watched[i].String()
			differs("the range of "+key, c.Min == d.Min && c.Max == d.Max)
			differs("the default of "+key, c.Default == d.Default)
			differs("the value of "+key, c.value == d.value)
		}
	}
	return names
}

// A walker writes to the real sensor, and keeps each write for the model.
type walker struct {
	sensor  subject
	lessons []lesson
}

func (w *walker) do(write func(subject)) {
	write(w.sensor)
	w.lessons = append(w.lessons, lesson{write, observe(w.sensor)})
}

func (w *walker) format(f uapi.MbusFramefmt) {
	w.do(func(s subject) { s.setFormat(hardware.Active, f) })
}

func (w *walker) crop(r uapi.Rect) {
	w.do(func(s subject) { s.setCrop(r) })
}

func (w *walker) control(id uapi.ControlID, choose func(reading) int64) {
	if r := w.sensor.control(id); r.exists() {
		value := choose(r)
		w.do(func(s subject) { s.setControl(id, value) })
	}
}

func least(r reading) int64 { return r.Min }
func most(r reading) int64  { return r.Max }

// walkedFormats is enough to show each rule, and keeps the search for them short.
const walkedFormats = 5

// walk makes the writes that tell the ways of drivers apart.
func (x *exercise) walk(w *walker, formats []uapi.MbusFramefmt) {
	// The largest step between two heights shows most, so the ends of the list come first.
	some := []uapi.MbusFramefmt{formats[len(formats)-1]}
	for i := range min(len(formats), walkedFormats) {
		some = append(some, formats[i*len(formats)/min(len(formats), walkedFormats)])
	}
	for _, f := range formats[:min(len(formats), 2*walkedFormats)] {
		w.format(f)
	}
	for _, f := range some {
		w.blanking(f)
	}
	// The shortest frame, too, may be one that the next mode cannot keep.
	for _, f := range some {
		w.format(f)
		w.control(uapi.V4L2_CID_VBLANK, least)
	}
	w.sizes(formats)
	w.flips(x.found)
	if unknown := x.unknownCode(); unknown != 0 {
		for _, f := range some {
			w.format(f)
			f.Code = unknown
			w.format(f)
		}
	}
	w.window(formats[0])
	w.colours(x.found)
}

// blanking ends with the longest frame, which the next mode may not be able to keep.
func (w *walker) blanking(f uapi.MbusFramefmt) {
	const vblank, exposure = uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_EXPOSURE
	w.format(f)
	w.control(vblank, least)
	w.control(vblank, func(r reading) int64 { return r.Default + 300 })
	w.control(exposure, most)
	w.format(f)
	w.control(exposure, func(r reading) int64 { return r.Min + 7 })
	w.control(uapi.V4L2_CID_HBLANK, func(r reading) int64 { return r.Default + 8 })
	w.control(vblank, most)
}

// sizes asks for those halfway between two modes, and for one between two steps.
func (w *walker) sizes(formats []uapi.MbusFramefmt) {
	apart := func(a uapi.MbusFramefmt, b uapi.Area) uint32 {
		return max(a.Width, b.Width) - min(a.Width, b.Width) + max(a.Height, b.Height) - min(a.Height, b.Height)
	}
	for i, a := range formats {
		for _, b := range formats[:i] {
			half := uapi.Area{Width: (a.Width + b.Width) / 2, Height: (a.Height + b.Height) / 2}
			isNearer := func(f uapi.MbusFramefmt) bool { return apart(f, half) < apart(a, half) }
			if a.Code == b.Code && a.Code == formats[0].Code && !slices.ContainsFunc(formats, isNearer) {
				w.format(resized(a, half))
			}
		}
	}
	if last := formats[len(formats)-1]; len(formats) > 1 {
		w.format(resized(last, uapi.Area{Width: last.Width + 1, Height: last.Height + 1}))
	}
}

func (w *walker) flips(f uapi.MbusFramefmt) {
	for _, id := range [...]uapi.ControlID{uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP, uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP} {
		w.control(id, func(r reading) int64 { return r.value ^ 1 })
		w.format(f)
	}
}

// window asks for half of a smaller crop rectangle.
func (w *walker) window(f uapi.MbusFramefmt) {
	w.format(f)
	crop := w.sensor.crop()
	smaller := uapi.Rect{Left: crop.Left, Top: crop.Top, Width: crop.Width / 8 * 4, Height: crop.Height / 12 * 4}
	w.crop(smaller)
	if sizeOf(w.sensor.crop()) != sizeOf(crop) {
		w.format(resized(f, uapi.Area{Width: smaller.Width / 2, Height: smaller.Height / 2}))
		w.format(resized(f, sizeOf(smaller)))
		// Windows of several heights tell how the default frame rate is rounded.
		for height := crop.Height / 2; height > crop.Height/4; height -= crop.Height/16 + 1 {
			window := uapi.Rect{Width: smaller.Width, Height: height}
			w.crop(window)
			w.format(resized(f, sizeOf(window)))
		}
	}
	w.crop(crop)
}

// colours tries only the format that is set, since some drivers let a TRY call move their controls.
func (w *walker) colours(f uapi.MbusFramefmt) {
	f.Colorspace = oddColours
	w.format(f)
	w.do(func(s subject) { s.setFormat(hardware.Try, f) })
}

// unknownCode returns a code that the sensor lacks, or 0 if its answer can be but one.
// A raw sensor is asked for another Bayer order only: Linux 6.12's imx283 crashes on the rest.
func (x *exercise) unknownCode() uapi.BusCode {
	codes := x.config.Codes
	switch {
	case len(codes) == 1:
		return 0
	case slices.ContainsFunc(codes, func(code uapi.BusCode) bool { return code.Flipped(true, true) == code }):
		return uapi.MEDIA_BUS_FMT_FIXED
	case slices.Contains(codes, codes[0].Flipped(true, true)):
		return 0
	}
	return codes[0].Flipped(true, true)
}
