package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/quirk"
	"github.com/vsubdev/vsubdev/uapi"
)

func hasTimings(e *dump.Entity) bool {
	return e.Input != dump.Input{} || slices.ContainsFunc(e.Pads, func(p *dump.Pad) bool { return p.Limits != nil })
}

// input returns the settings of a video input, and its first format. The dump's
// codes come before the usual ones.
func input(e *dump.Entity, usual ...uapi.BusCode) (in draft.Input, first devices.Format) {
	in.Pads = padFlags(e)
	var codes []uapi.BusCode
	for _, s := range streams(e) {
		if isUsable(s.Format) {
			first, codes = cmp.Or(first, s.Format), append(codes, s.Format.Code)
		}
	}
	for _, code := range append(codes, usual...) {
		if !slices.Contains(in.Codes, code) {
			in.Codes = append(in.Codes, code)
		}
	}
	in.Colorspace = asDefault(first).Colorspace
	return in, first
}

func (im *Importer) decoder(e *dump.Entity) *draft.Entity {
	in, f := input(e)
	if e.Subtype != "decoder" || len(e.Routes) > 0 {
		return nil
	}
	c := &draft.Decoder{Input: in, Standard: uapi.V4L2_STD_PAL}
	if f.Height == 480 || f.Height == 240 {
		c.Standard = uapi.V4L2_STD_NTSC
	}
	d := &draft.Entity{Settings: c, Notes: draft.Notes{"Guess: the standard, by the height of the format."}}
	// The model has only the whole frames of BT.601.
	for at, s := range streams(e) {
		if f := s.Format; f.Width != 720 || f.Height != 480 && f.Height != 576 || f.Field != uapi.V4L2_FIELD_INTERLACED {
			d.Quirks = append(d.Quirks, quirk.Config{Pad: at.Pad, Stream: at.ID, Format: &s.Format})
		}
	}
	return d
}

func (im *Importer) hdmi(e *dump.Entity) *draft.Entity {
	in, _ := input(e, uapi.MEDIA_BUS_FMT_RGB888_1X24, uapi.MEDIA_BUS_FMT_UYVY8_1X16)
	c := &draft.HDMI{Input: in}
	d := &draft.Entity{Settings: c}
	if i := slices.IndexFunc(e.Pads, func(p *dump.Pad) bool { return p.Limits != nil }); i >= 0 {
		c.Limits = draft.LimitsOf(*e.Pads[i].Limits)
	}
	timings := func(t dump.Timings) *draft.Timings {
		dv, preset := expand(t)
		if preset == "" {
			d.Notef("Guess: the pixel clock of %v, and how its blanking is divided.", t.Size)
		} else if draft.TimingsOf(&dv).Preset == "" {
			d.Notef("Guess: the pixel clock and the porches are those of %s.", preset)
		}
		return draft.TimingsOf(&dv)
	}
	if current := cmp.Or(e.Input.Current, e.Input.Detected); current.Size != (uapi.Area{}) {
		c.Timings = timings(current)
	} else {
		d.Notef("Guess: the timings, of which the dump shows none.")
	}
	switch detected := e.Input.Detected; {
	case e.Input.Fault == dump.NoLock:
		c.Locked = new(false)
	case e.Input.Fault == dump.OutOfRange:
		d.Notef("Guess: the signal, of which the dump tells only that it is out of range.")
		beyond := cmp.Or(c.Limits.MaxSize, uapi.Area{Width: guessedSide, Height: guessedSide})
		beyond.Width += guessedHBlank
		dv, _ := expand(dump.Timings{Size: beyond, Total: beyond, Rate: guessedRate})
		c.Signal = draft.TimingsOf(&dv)
	case detected.Size == uapi.Area{}:
		c.Signal = draft.TimingsOf(nil)
	case detected != cmp.Or(e.Input.Current, detected):
		c.Signal = timings(detected)
	}
	return d
}

// summary is the part of timings that media-ctl prints.
func summary(bt uapi.BTTimings) dump.Timings {
	t := dump.Timings{
		Size: uapi.Area{Width: bt.Width, Height: bt.Height}, Interlaced: bt.Interlaced != 0, Standards: bt.Standards, Flags: bt.Flags,
		Total: uapi.Area{Width: bt.Width + bt.Hfrontporch + bt.Hsync + bt.Hbackporch, Height: bt.Height + bt.Vfrontporch + bt.Vsync + bt.Vbackporch},
	}
	if t.Interlaced {
		t.Total.Height += bt.IlVfrontporch + bt.IlVsync + bt.IlVbackporch
	}
	if pixels := uint64(t.Total.Width) * uint64(t.Total.Height); pixels > 0 {
		t.Rate = uint32(bt.Pixelclock.Get() / pixels)
	}
	return t
}

// expand fills in what media-ctl does not print, from a preset if one has the
// same figures.
func expand(t dump.Timings) (dv uapi.DVTimings, preset string) {
	for _, p := range uapi.DVPresets() {
		if p.Timings.BT.Standards, p.Timings.BT.Flags = t.Standards, t.Flags; summary(p.Timings.BT) == t {
			return p.Timings, p.Name
		}
	}
	divide := func(total, active uint32) devices.Blanking {
		n := total - min(active, total)
		return devices.Blanking{FrontPorch: n / 4, Sync: n / 4, BackPorch: n - n/4*2}
	}
	figures := devices.Timings{
		Size: t.Size, Interlaced: t.Interlaced, Standards: t.Standards, Flags: t.Flags,
		PixelClock: uint64(t.Rate) * uint64(t.Total.Width) * uint64(t.Total.Height),
		Horizontal: divide(t.Total.Width, t.Size.Width), Vertical: divide(t.Total.Height, t.Size.Height),
	}
	if t.Interlaced {
		half := (t.Total.Height - min(t.Size.Height, t.Total.Height)) / 2
		figures.Vertical, figures.Bottom = divide(half, 0), divide(t.Total.Height, t.Size.Height+half)
	}
	return *figures.DV(), ""
}

func lostTimings(e *dump.Entity, r devices.TimingsReceiver) (lost []string) {
	if r == nil {
		if hasTimings(e) {
			return []string{"its DV timings"}
		}
		return nil
	}
	for i, pad := range e.Pads {
		if limits, _ := r.TimingsCap(uint32(i)); pad.Limits != nil && limits != *pad.Limits {
			lost = append(lost, fmt.Sprint("dv.caps of pad ", i))
		}
	}
	got := dump.Input{Current: summary(r.Timings().BT)}
	switch signal, err := r.DetectTimings(); {
	case err == nil:
		got.Detected = summary(signal.BT)
	case errors.Is(err, unix.ENOLINK):
		got.Fault = dump.NoLink
	case errors.Is(err, unix.ENOLCK):
		got.Fault = dump.NoLock
	default:
		got.Fault = dump.OutOfRange
	}
	if got.Fault != e.Input.Fault || got.Detected != e.Input.Detected {
		lost = append(lost, "dv.detect or dv.query as the dump has it")
	}
	if got.Current != e.Input.Current {
		lost = append(lost, "dv.current as the dump has it")
	}
	return lost
}
