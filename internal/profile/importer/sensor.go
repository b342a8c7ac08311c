package importer

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/quirk"
	"github.com/vsubdev/vsubdev/uapi"
)

// What a sensor is taken to have of which nothing is known.
const (
	guessedRate   = 30
	guessedHBlank = 128
	guessedVBlank = 32
	guessedSide   = 4096
	// usualMargins is the most lines by which a frame is longer than its exposure.
	usualMargins = 64
)

// sensorLayout starts a sensor with the dump's pads and routes. It returns the
// stream of the image, or nil for an entity that is no sensor.
func sensorLayout(e *dump.Entity) (*draft.Entity, *draft.Sensor, *dump.Stream) {
	sinks, _ := sides(e)
	s := &draft.Sensor{Routes: defaultRoutes(e)}
	d := &draft.Entity{Settings: s}
	if len(e.Pads) > 1 || e.Pads[0].Flags != uapi.MEDIA_PAD_FL_SOURCE || s.Routes != nil {
		s.Pads = padFlags(e)
	}
	// Unless the dump says so, what has a sink pad is a receiver without its camera.
	if len(sinks) > 0 && e.Subtype != "sensor" {
		return d, s, nil
	}
	var image *dump.Stream
	for at, stream := range streams(e) {
		if !e.Pads[at.Pad].IsSink() && !isMetadata(stream.Format.Code) {
			image = cmp.Or(image, stream)
		}
	}
	for at, stream := range streams(e) {
		f := stream.Format
		if image != nil && isDataPad(e, at, f) {
			s.Pads, s.EmbeddedOn, s.EmbeddedData.Bytes = nil, "pad", uint16(f.Width)
		} else if image != nil && s.Pads != nil && isMetadata(f.Code) && min(f.Width, f.Height) > 0 && f.Height <= largest {
			if s.EmbeddedLines = f.Height; f.Width != image.Format.Width || f.Code == dump.SensorData {
				d.Quirks = append(d.Quirks, quirk.Config{Pad: at.Pad, Stream: at.ID, Format: &stream.Format})
			}
		}
	}
	return d, s, image
}

// isDataPad tells the second source pad that a sensor has in Raspberry Pi OS.
func isDataPad(e *dump.Entity, at devices.Stream, f devices.Format) bool {
	return at == devices.Stream{Pad: 1} && f.Code == dump.SensorData && f.Height == 1 && f.Width > 0 && f.Width <= devices.MaxDimension &&
		len(e.Routes) == 0 && slices.Equal(padFlags(e), []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE, uapi.MEDIA_PAD_FL_SOURCE})
}

var nameWord = regexp.MustCompile(`[a-z0-9]+`)

// knownSensor suits a sensor that has a bundled part's name as a word of its own.
func (im *Importer) knownSensor(e *dump.Entity) *draft.Entity {
	d, s, image := sensorLayout(e)
	for _, word := range nameWord.FindAllString(strings.ToLower(e.Name), -1) {
		if slices.Contains(profile.Parts(), word) {
			d.Use = word
		}
	}
	if d.Use == "" || image == nil {
		return nil
	}
	part, err := Build(&draft.Entity{Name: d.Use, ID: 1, Use: d.Use})
	if err != nil || part.Kind != s.Kind() {
		return nil
	}
	if len(part.Board.Entities) > 1 {
		d.Keys = profile.Keys{{Key: "lens"}} // the dump has the lens, if there is one
	}
	d.Notef("Guess: by its name this is the bundled %s, whose modes and controls it gets.", d.Use)
	if !isUsable(image.Format) {
		return d
	}
	want := uapi.MbusFramefmt(image.Format)
	want.Code = im.unflip(e, d, part, want.Code)
	got, _ := part.SetFormat(part.Active(), devices.Stream{}, want) // a sensor takes any request
	if got.Code != want.Code {
		s.MoreCodes = []uapi.BusCode{want.Code}
		if info, _ := want.Code.Info(); info.Family == uapi.FamilyYUV {
			s.MoreCodes = append(s.MoreCodes, kin(want.Code)...)
		}
		d.Notef("The part lacks the code %v, which is added.", want.Code)
	}
	if size := devices.Size(want); devices.Size(got) != size {
		s.MoreModes = []draft.Mode{newMode(part, got, image)}
		d.Notef("The part lacks the mode %v, which is added with the timing of %v.", size, devices.Size(got))
	}
	return d
}

// unflip finds the code of a sensor at rest. A listing tells its flips; without one,
// they are those that explain a Bayer order other than the part's.
func (im *Importer) unflip(e *dump.Entity, d *draft.Entity, part *board.Entity, code uapi.BusCode) uapi.BusCode {
	if h, v := im.listedFlips(e); len(im.listings[e]) > 0 {
		return code.Flipped(h, v)
	}
	flips := [...]uapi.ControlID{uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP}
	for _, id := range flips {
		if c := part.Controls.Find(id); c == nil || c.Flags()&uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT == 0 {
			return code
		}
	}
	for _, on := range [...][2]bool{{}, {true, false}, {false, true}, {true, true}} {
		base := code.Flipped(on[0], on[1])
		if _, _, has := part.Model.Enumeration.FrameSize(part.Active(), devices.Stream{}, base, 0); !has {
			continue
		}
		for i, id := range flips {
			if on[i] {
				note := draft.Notes{"Guess: this explains the Bayer order."}
				d.Controls = append(d.Controls, draft.Control{Notes: note, Key: id.String(), Config: &controls.Config{Value: []string{"1"}}})
			}
		}
		return base
	}
	return code
}

// newMode takes its timing from a part that is set to the nearest of its own.
func newMode(part *board.Entity, nearest uapi.MbusFramefmt, image *dump.Stream) draft.Mode {
	value := func(id uapi.ControlID) int64 {
		if c := part.Controls.Find(id); c != nil {
			return c.Value()
		}
		return 0
	}
	m := draft.Mode{Size: sizeOf(image.Format)}
	m.PixelRate = value(uapi.V4L2_CID_PIXEL_RATE)
	m.LineLength = max(nearest.Width, m.Size.Width) + uint32(value(uapi.V4L2_CID_HBLANK))
	m.FrameLength = max(nearest.Height, m.Size.Height) + uint32(cmp.Or(value(uapi.V4L2_CID_VBLANK), guessedVBlank))
	item := uapi.Querymenu{ID: uapi.V4L2_CID_LINK_FREQ, Index: uint32(value(uapi.V4L2_CID_LINK_FREQ))}
	if part.Controls.QueryMenu(&item) == nil {
		m.LinkFrequency = item.Value()
	}
	// A mode that is larger than the array, as some drivers count it, reads all of that.
	bounds, _ := part.Selection(part.Active(), devices.Stream{}, uapi.V4L2_SEL_TGT_CROP_BOUNDS)
	if crop, shown := image.Rectangles[uapi.V4L2_SEL_TGT_CROP]; shown {
		m.Crop = devices.Fit(crop, bounds, devices.SizeLimits{Min: uapi.Area{Width: 1, Height: 1}}, 0)
	} else if m.Size.Width > bounds.Width || m.Size.Height > bounds.Height {
		m.Crop = bounds
	}
	return m
}

// bareSensor takes any size, and has no figures that could clash.
func (im *Importer) bareSensor(e *dump.Entity) *draft.Entity {
	d, s, image := sensorLayout(e)
	if image == nil {
		return nil
	}
	d.Notef("Guess: a sensor that takes any size.")
	s.Size.Max = uapi.Area{Width: guessedSide, Height: guessedSide}
	if isUsable(image.Format) {
		s.Format = asDefault(image.Format)
		s.Size.Max = cover(s.Size.Max, sizeOf(image.Format))
		h, v := im.listedFlips(e)
		s.Format.Code = s.Format.Code.Flipped(h, v)
		s.MoreCodes = im.expectedCodes(e, s.Format.Code)
		s.Colours, s.Format.Colorspace = "fixed", cmp.Or(s.Format.Colorspace, usualColorspace(s.Format.Code))
	}
	return d
}

func usualColorspace(code uapi.BusCode) uapi.Colorspace {
	if info, _ := code.Info(); info.Family == uapi.FamilyBayer || info.Family == uapi.FamilyMono {
		return uapi.V4L2_COLORSPACE_RAW
	}
	return uapi.V4L2_COLORSPACE_SRGB
}

// expectedCodes lists the kin of a sensor's code, and what the pads after it are set to, so
// that a mismatch can be mended at the sensor too. Flips give the other Bayer orders.
func (im *Importer) expectedCodes(e *dump.Entity, own uapi.BusCode) (codes []uapi.BusCode) {
	orders := func(code uapi.BusCode) []uapi.BusCode {
		return []uapi.BusCode{code, code.Flipped(true, false), code.Flipped(false, true), code.Flipped(true, true)}
	}
	codes = kin(own)
	for _, pad := range e.Pads {
		for _, s := range im.peerStreams(pad) {
			wanted := []uapi.BusCode{s.Format.Code}
			if info, _ := own.Info(); info.Family != uapi.FamilyBayer {
				wanted = orders(s.Format.Code)
			}
			for _, code := range wanted {
				if isReal(code) && !isMetadata(code) && !slices.Contains(orders(own), code) && !slices.Contains(codes, code) {
					codes = append(codes, code)
				}
			}
		}
	}
	return codes
}

func cover(a, b uapi.Area) uapi.Area {
	return uapi.Area{Width: max(a.Width, b.Width), Height: max(a.Height, b.Height)}
}

// likelySizes lists a sensor's whole array, its size in the dump, and the usual ones below.
func likelySizes(own, array uapi.Area) []uapi.Area {
	sizes := slices.Compact([]uapi.Area{cover(own, array), own})
	for _, size := range usualSizes {
		if cover(size, sizes[0]) == sizes[0] && !slices.Contains(sizes, size) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// sensor adds an array and a timing, which brings the usual controls.
func (im *Importer) sensor(e *dump.Entity) *draft.Entity {
	d := im.bareSensor(e)
	_, _, image := sensorLayout(e)
	if d == nil || !isUsable(image.Format) {
		return nil
	}
	s, _ := d.Settings.(*draft.Sensor)
	if bounds, shown := image.Rectangles[uapi.V4L2_SEL_TGT_CROP_BOUNDS]; shown {
		// Some drivers give the mode as the bounds, which then say nothing of other modes.
		if s.ActiveArea = bounds; sizeOfRect(bounds) != sizeOf(image.Format) {
			s.Size.Max = cover(sizeOfRect(bounds), sizeOf(image.Format))
		}
	} else if crop, shown := image.Rectangles[uapi.V4L2_SEL_TGT_CROP]; shown {
		s.NativeSize = uapi.Area{Width: uint32(crop.Left) + crop.Width, Height: uint32(crop.Top) + crop.Height}
	}
	_, s.CropFollows = image.Rectangles[uapi.V4L2_SEL_TGT_CROP]
	// Clients take the largest size that is listed. A node that drives the sensor has no others.
	if !im.isDriven(e) {
		s.ListedSizes = likelySizes(sizeOf(image.Format), sizeOfRect(s.ActiveArea))
	}

	// The smallest frame must be longer than any exposure margin.
	s.Size.Min = uapi.Area{Width: min(image.Format.Width, usualMargins), Height: min(image.Format.Height, usualMargins)}

	vblank := im.listed(e, uapi.V4L2_CID_VBLANK)
	s.LineLength = image.Format.Width + uint32(cmp.Or(im.listed(e, uapi.V4L2_CID_HBLANK)["default"], guessedHBlank))
	s.FrameLength = image.Format.Height + uint32(cmp.Or(vblank["default"], guessedVBlank))
	interval := uapi.Fract{Numerator: 1, Denominator: guessedRate}
	if image.Interval.Numerator != 0 {
		interval = image.Interval
	}
	rate := float64(s.LineLength) * float64(s.FrameLength) * float64(interval.Denominator) / float64(interval.Numerator)
	s.PixelRate = cmp.Or(im.listed(e, uapi.V4L2_CID_PIXEL_RATE)["value"], int64(min(rate, 1<<40)))
	if vblank == nil {
		d.Notef("Its timing and its controls are made up; --controls brings the real ones.")
		return d
	}
	s.MinVBlank, s.MaxFrameLength = uint32(vblank["min"]), image.Format.Height+uint32(vblank["max"])
	s.Size.Max.Height = min(s.Size.Max.Height, s.MaxFrameLength-cmp.Or(s.MinVBlank, guessedVBlank))
	if hblank := im.listed(e, uapi.V4L2_CID_HBLANK); hblank["max"] > hblank["min"] {
		s.MaxLineLength = image.Format.Width + uint32(hblank["max"])
		s.Size.Max.Width = min(s.Size.Max.Width, s.MaxLineLength)
	}
	s.ListedSizes = slices.DeleteFunc(s.ListedSizes, func(size uapi.Area) bool { return s.Size.Clamp(size) != size })
	if margin := int64(image.Format.Height) + vblank["value"] - im.listed(e, uapi.V4L2_CID_EXPOSURE)["max"]; margin >= 0 && margin <= usualMargins {
		s.ExposureMargin = new(uint32(margin))
	}
	return d
}
