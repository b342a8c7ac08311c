package listing

import (
	"cmp"
	"encoding"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/uapi"
)

// Node is what v4l2-ctl says of a node besides its controls. What it does not say is zero.
type Node struct {
	Driver, Card, BusInfo, Version string
	Caps                           uapi.DeviceCaps
	// Media holds the lines under "Media Driver Info", by their keys in lower case.
	Media    map[string]string
	Entity   string
	EntityID uint32
	// Inputs holds the names, and Input is the name of the one that is chosen.
	Inputs []string
	Input  string
	// Queue is the buffer type that the formats are of, as in "video capture multiplanar".
	Queue   string
	Current devices.VideoFormat
	// BufferSize is that of metadata.
	BufferSize uint32
	Interval   uapi.Fract
	Formats    []Format
	// Crop is the crop rectangle, of a node that has one.
	Crop uapi.Rect
}

// Format is a pixel format that a node lists.
type Format struct {
	Pixel uapi.PixelFormat
	Sizes []Size
}

// Size is a frame size, or a range of them.
type Size struct {
	devices.SizeLimits
	Intervals []uapi.Fract
}

// IsMetadata tells a node for metadata from one for images.
func (n *Node) IsMetadata() bool { return strings.HasPrefix(n.Queue, "meta") }

// HasFormats tells whether any pixel format is known.
func (n *Node) HasFormats() bool { return n != nil && (n.Current.Pixel != 0 || n.Formats != nil) }

// Add takes from a later listing of the same node what this one lacks.
func (n *Node) Add(o *Node) {
	n.Driver, n.Card, n.BusInfo, n.Version = cmp.Or(n.Driver, o.Driver), cmp.Or(n.Card, o.Card), cmp.Or(n.BusInfo, o.BusInfo), cmp.Or(n.Version, o.Version)
	n.Caps, n.Entity, n.EntityID = cmp.Or(n.Caps, o.Caps), cmp.Or(n.Entity, o.Entity), cmp.Or(n.EntityID, o.EntityID)
	n.Input, n.Queue, n.Current = cmp.Or(n.Input, o.Input), cmp.Or(n.Queue, o.Queue), cmp.Or(n.Current, o.Current)
	n.BufferSize, n.Interval, n.Crop = cmp.Or(n.BufferSize, o.BufferSize), cmp.Or(n.Interval, o.Interval), cmp.Or(n.Crop, o.Crop)
	if n.Media == nil {
		n.Media = o.Media
	}
	if n.Inputs == nil {
		n.Inputs = o.Inputs
	}
	if n.Formats == nil {
		n.Formats = o.Formats
	}
}

// A block reads the lines under one heading, each as a key in lower case and a value.
// It returns false for a line that it does not know.
type block func(r *nodeReader, key, value string) bool

type nodeReader struct {
	Node
	warnings *paste.Warnings
	line     int
	block    block
	// format and size are nil in an entry that is left out.
	format *Format
	size   *Size
}

var (
	driverInfo = regexp.MustCompile(`(?i)^Driver Info\b[^:]*:$`)
	formatItem = regexp.MustCompile(`^\[\d{1,4}\]:\s*('.*)$`)
	// wordsLine is the name of a capability or a flag, on a line of its own.
	wordsLine = regexp.MustCompile(`^[\w /-]{1,40}$`)
	fourCC    = regexp.MustCompile(`^'([ -~]{1,4}?)(-BE)?'`)
	inputLine = regexp.MustCompile(`^\d+\s*\((.*):[^:]*\)$`)
	sizeLine  = regexp.MustCompile(`(?i)^(?:Discrete|Stepwise|Continuous)\s+(\d+x\d+)(?:\s*-\s*(\d+x\d+)(?:\s+with\s+step\s+(\d+)/(\d+))?)?$`)
	rateLine  = regexp.MustCompile(`(?i)\((?:(\d+(?:[.,]\d+)?)-)?(\d+(?:[.,]\d+)?)\s*fps\)`)
	exactRate = regexp.MustCompile(`\((\d{1,9})/(\d{1,9})\)`)
	rectangle = regexp.MustCompile(`(?i)^(?:(\w+), )?Left (\d{1,9}), Top (\d{1,9}), Width (\d+), Height (\d+)`)
	// heading matches the keys that start a block, or stand outside all.
	heading = regexp.MustCompile(`^(?:(media driver info|interface info|entity info|priority|video input|video output|crop|dv timings|video standard|ioctl)|` +
		`(format|streaming parameters|crop capability|selection|dv timings)(?: ((?:video|meta|vbi|sliced|sdr|capabilities)[a-z ]*))?)$`)
)

// readNode reads all but controls, and blanks those lines. It returns nil if there are none.
func readNode(lines []string, first int, warnings *paste.Warnings) *Node {
	r, begun := &nodeReader{warnings: warnings}, false
	var unknown []int
	for i := range lines {
		if headingLine.MatchString(lines[i]) || controlLine.MatchString(lines[i]) {
			r.block, unknown = nil, nil
			continue
		}
		text, length := unwrapped(lines[i:])
		if r.line = first + i; text == "" {
			continue
		} else if !r.read(text) {
			if r.block != nil {
				unknown = append(unknown, i)
			}
			continue
		}
		// Before the first line and after the last, prompts and prose are to be expected.
		for _, j := range unknown {
			warnings.Warnf(first+j, "ignored %s", paste.Excerpt(lines[j]))
			lines[j] = ""
		}
		clear(lines[i : i+length])
		begun, unknown = true, nil
	}
	if !begun {
		return nil
	}
	return &r.Node
}

// unwrapped joins a line with the next if it was broken at or inside brackets.
func unwrapped(lines []string) (text string, length int) {
	if text = lines[0]; text != "" && len(lines) > 1 &&
		(strings.HasPrefix(lines[1], "(") || strings.Count(text, "(") > strings.Count(text, ")") && strings.Contains(lines[1], ")")) {
		return text + " " + lines[1], 2
	}
	return text, 1
}

func (r *nodeReader) warnf(format string, args ...any) { r.warnings.Warnf(r.line, format, args...) }

func (r *nodeReader) read(text string) bool {
	key, value, isPair := strings.Cut(strings.Replace(text, "Standard =", "Standard:", 1), ":")
	key, value = strings.ToLower(strings.Join(strings.Fields(key), " ")), strings.TrimSpace(value)
	if driverInfo.MatchString(text) {
		r.block, r.format, r.size = (*nodeReader).readDriver, nil, nil
		return true
	} else if m := formatItem.FindStringSubmatch(text); m != nil {
		r.block = (*nodeReader).readFormats
		return r.readFormats("pixel format", m[1])
	} else if m := heading.FindStringSubmatch(key); m != nil && isPair && r.readHeading(m[1]+m[2], m[3], value) {
		return true
	}
	if !isPair {
		return r.block != nil && r.format == nil && wordsLine.MatchString(text)
	}
	return r.block != nil && r.block(r, key, value)
}

// passing returns a block whose keys tell nothing that a board could have.
func passing(keys ...string) block {
	return func(_ *nodeReader, key, _ string) bool { return slices.Contains(keys, key) }
}

func leftOut(*nodeReader, string, string) bool { return true }

func (r *nodeReader) readHeading(name, queue, value string) bool {
	switch name {
	case "media driver info":
		r.Media, r.block = map[string]string{}, (*nodeReader).readMedia
	case "interface info":
		r.block = passing("id", "type")
	case "entity info":
		r.block = (*nodeReader).readEntity
	case "priority":
		return r.block != nil
	case "video input", "video output":
		m := inputLine.FindStringSubmatch(value)
		if m != nil {
			r.Input = m[1]
		}
		return m != nil || r.block != nil
	case "format":
		if queue == "" {
			return false
		} else if r.block = (*nodeReader).readCurrent; !r.isQueue(queue) || r.Current.Pixel != 0 {
			r.warnf("ignored a second format, that for %s", queue)
			r.block = leftOut
		}
	case "streaming parameters":
		r.block = (*nodeReader).readParameters
	case "crop capability":
		r.block = passing("bounds", "default", "pixel aspect")
	case "crop", "selection":
		if r.block == nil || !strings.Contains(value, "Left") {
			return false
		}
		r.readRectangle(value)
	case "dv timings", "video standard":
		if r.block == nil {
			return false
		} else if r.block = leftOut; queue == "" {
			r.warnf("ignored the %s, which a source gets from a dump alone", name)
		}
	case "ioctl":
		switch strings.ToUpper(value) {
		case "VIDIOC_ENUM_FMT":
			r.block = (*nodeReader).readFormats
		case "VIDIOC_ENUMINPUT":
			r.block = (*nodeReader).readInputs
		default:
			return false
		}
	}
	return true
}

// readRectangle passes over bounds and defaults, which follow from the formats.
func (r *nodeReader) readRectangle(text string) {
	m := rectangle.FindStringSubmatch(text)
	if m == nil {
		r.warnf("ignored the rectangle %s", paste.Excerpt(text))
		return
	}
	area := uapi.Rect{Left: int32(unsigned(m[2])), Top: int32(unsigned(m[3])), Width: unsigned(m[4]), Height: unsigned(m[5])}
	if target := strings.ToLower(m[1]); target == "" || target == "crop" {
		r.Crop = area
	} else if !strings.Contains(target, "_") && area != (uapi.Rect{Width: r.Current.Width, Height: r.Current.Height}) {
		r.warnf("ignored %s: video nodes do not compose", paste.Excerpt(text))
	}
}

// isQueue lets the first buffer type that is named be the node's.
func (r *nodeReader) isQueue(name string) bool {
	name = strings.ToLower(strings.TrimSpace(name))
	r.Queue = cmp.Or(r.Queue, name)
	// v4l2-ctl has listed the formats of multi-planar nodes under either name.
	return strings.HasPrefix(r.Queue, name) || strings.HasPrefix(name, r.Queue)
}

// unsigned reads the number that a text starts with, or gives 0.
func unsigned(text string) uint32 {
	word, _, _ := strings.Cut(strings.ToLower(text), " ")
	n, _ := strconv.ParseUint(word, 0, 32)
	return uint32(n)
}

func (r *nodeReader) readDriver(key, value string) bool {
	field := map[string]*string{"driver name": &r.Driver, "card type": &r.Card, "bus info": &r.BusInfo, "driver version": &r.Version}[key]
	if field != nil {
		*field = value
	} else if key == "device caps" {
		r.Caps = uapi.DeviceCaps(unsigned(value))
	}
	return field != nil || key == "device caps" || key == "capabilities" || key == "client capabilities"
}

func (r *nodeReader) readMedia(key, value string) bool {
	known := slices.Contains([]string{"driver name", "model", "serial", "bus info", "media version", "hardware revision", "driver version"}, key)
	if known {
		r.Media[key] = value
	}
	return known
}

func (r *nodeReader) readEntity(key, value string) bool {
	switch word, _, _ := strings.Cut(key, " "); word {
	case "id":
		r.EntityID = unsigned(value)
	case "name":
		r.Entity = value
	case "function", "flags", "pad", "link": // a dump tells these, and of every entity
	default:
		return false
	}
	return true
}

func (r *nodeReader) readInputs(key, value string) bool {
	if key == "name" {
		r.Inputs = append(r.Inputs, value)
	}
	return slices.Contains([]string{"input", "name", "type", "audioset", "tuner", "standard", "status", "capabilities"}, key)
}

func (r *nodeReader) readParameters(key, value string) bool {
	if m := exactRate.FindStringSubmatch(value); m != nil && key == "frames per second" && min(unsigned(m[1]), unsigned(m[2])) > 0 {
		r.Interval = uapi.Fract{Numerator: unsigned(m[2]), Denominator: unsigned(m[1])}
	}
	return slices.Contains([]string{"capabilities", "capture mode", "frames per second", "read buffers", "write buffers"}, key)
}

func pixelFormat(text string) (uapi.PixelFormat, bool) {
	m := fourCC.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	code := binary.LittleEndian.Uint32([]byte(m[1] + "   "))
	if m[2] != "" {
		code |= 1 << 31
	}
	return uapi.PixelFormat(code), true
}

// colourWords turns v4l2-ctl's names for fields and colours into media-ctl's.
var colourWords = strings.NewReplacer("itu-r ", "", "rec. ", "", "limited ", "lim-", "full ", "full-", "alternating", "alternate", " ", "", ".", "")

func (r *nodeReader) readCurrent(key, value string) (ok bool) {
	f := &r.Current
	colours := map[string]encoding.TextUnmarshaler{
		"field": &f.Field, "colorspace": &f.Colorspace, "transfer function": &f.XferFunc,
		"ycbcr/hsv encoding": &f.YCbCrEnc, "ycbcr encoding": &f.YCbCrEnc, "quantization": &f.Quantization,
	}
	switch key {
	case "width/height":
		width, height, _ := strings.Cut(value, "/")
		f.Width, f.Height = unsigned(width), unsigned(height)
		return min(f.Width, f.Height) > 0
	case "pixel format", "sample format":
		f.Pixel, ok = pixelFormat(value)
		return ok
	case "bytes per line":
		f.Stride = cmp.Or(f.Stride, unsigned(value))
	case "buffer size":
		r.BufferSize = unsigned(value)
	case "size image", "flags", "number of planes", "plane 0", "plane 1", "plane 2": // they follow from the rest
	default:
		name, _, _ := strings.Cut(strings.ToLower(value), "(")
		word := colourWords.Replace(name)
		return colours[key] != nil && (colours[key].UnmarshalText([]byte(word)) == nil || colours[key].UnmarshalText([]byte("rec"+word)) == nil)
	}
	return true
}

func (r *nodeReader) readFormats(key, value string) bool {
	switch key {
	case "type":
		if !r.isQueue(value) {
			r.warnf("ignored the formats for %s", paste.Excerpt(value))
			r.block = leftOut
		}
	case "pixel format":
		r.format, r.size = nil, nil
		pixel, ok := pixelFormat(value)
		if !ok || slices.ContainsFunc(r.Formats, func(f Format) bool { return f.Pixel == pixel }) {
			r.warnf("ignored the format %s, which is damaged or listed twice", paste.Excerpt(value))
			return true
		}
		r.Formats = append(r.Formats, Format{Pixel: pixel})
		r.format = &r.Formats[len(r.Formats)-1]
	case "size":
		if r.format != nil {
			r.readSize(value)
		}
	case "interval":
		if r.size != nil {
			r.readInterval(value)
		}
	default:
		return key == "index" || key == "name"
	}
	return true
}

func (r *nodeReader) readSize(text string) {
	var s Size
	r.size = nil
	m := sizeLine.FindStringSubmatch(text)
	if m == nil || s.Min.UnmarshalText([]byte(m[1])) != nil || s.Max.UnmarshalText([]byte(cmp.Or(m[2], m[1]))) != nil ||
		min(s.Min.Width, s.Min.Height) == 0 || s.Min.Width > s.Max.Width || s.Min.Height > s.Max.Height {
		r.warnf("ignored the size %s", paste.Excerpt(text))
		return
	}
	s.Step = uapi.Area{Width: max(unsigned(m[3]), 1), Height: max(unsigned(m[4]), 1)}
	r.format.Sizes = append(r.format.Sizes, s)
	r.size = &r.format.Sizes[len(r.format.Sizes)-1]
}

// usualRates stand for a range of frame rates, beside its ends.
var usualRates = []float64{120, 60, 50, 30, 25, 15, 10, 5}

func (r *nodeReader) readInterval(text string) {
	m := rateLine.FindStringSubmatch(text)
	if m == nil {
		r.warnf("ignored the interval %s", paste.Excerpt(text))
		return
	}
	highest, _ := strconv.ParseFloat(strings.Replace(m[2], ",", ".", 1), 64) // digits
	lowest, _ := strconv.ParseFloat(strings.Replace(cmp.Or(m[1], m[2]), ",", ".", 1), 64)
	if lowest < 0.001 || highest > 1e6 || lowest > highest {
		r.warnf("ignored the interval %s", paste.Excerpt(text))
		return
	}
	for _, rate := range slices.Concat([]float64{highest}, usualRates, []float64{lowest}) {
		if interval := intervalOf(rate); lowest <= rate && rate <= highest && !slices.Contains(r.size.Intervals, interval) {
			r.size.Intervals = append(r.size.Intervals, interval)
		}
	}
}

// intervalOf inverts a rate that is known to three decimals.
func intervalOf(rate float64) uapi.Fract {
	f := uapi.Fract{Numerator: 1000, Denominator: uint32(math.Round(rate * 1000))}
	for _, factor := range [...]uint32{2, 5} {
		for f.Numerator%factor == 0 && f.Denominator%factor == 0 {
			f.Numerator, f.Denominator = f.Numerator/factor, f.Denominator/factor
		}
	}
	return f
}
