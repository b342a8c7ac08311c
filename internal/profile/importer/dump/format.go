package dump

import (
	"encoding"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	// SensorData is the Raspberry Pi kernel's code for embedded data.
	SensorData uapi.BusCode = 0x7002
	// Vendors' codes are numbered from here, where the kernel has none.
	firstVendorCode uapi.BusCode = 0xf001
	// unnamed stands for a value that the dump's media-ctl had no name for.
	unnamed = "0xff"
)

// codeNames holds what the rule for short names in code does not find.
var codeNames = map[string]uapi.BusCode{
	"YUYV": uapi.MEDIA_BUS_FMT_YUYV8_1X16, "UYVY": uapi.MEDIA_BUS_FMT_UYVY8_1X16,
	"VUY24": uapi.MEDIA_BUS_FMT_VUY8_1X24, "AYUV32": uapi.MEDIA_BUS_FMT_AYUV8_1X32,
	"RGB24": uapi.MEDIA_BUS_FMT_RGB888_1X24, "RBG24": uapi.MEDIA_BUS_FMT_RBG888_1X24,
	"RGB32": uapi.MEDIA_BUS_FMT_RGB888_1X32_PADHI, "ARGB32": uapi.MEDIA_BUS_FMT_ARGB8888_1X32,
}

var (
	shortRaw = regexp.MustCompile(`^(?:S[RGB]{4}|Y)(?:10_DPCM)?(\d+)$`)
	shortYUV = regexp.MustCompile(`^([YUV]{4})((?:2|1_5)X8)$`)
)

func (s *scanner) code(word string, size uapi.Area) uapi.BusCode {
	word = strings.ToUpper(word)
	code, known := codeNames[word]
	long := shortYUV.ReplaceAllString(shortRaw.ReplaceAllString(word, "${0}_1X$1"), "${1}8_$2")
	switch {
	case known, code.UnmarshalText([]byte(long)) == nil:
		return code
	case word == "SENSOR_DATA", word == "UNKNOWN" && size.Height == 1 && size.Width > 1:
		s.entity.note(fmt.Sprintf("The code %s, of one line, is taken for embedded data: %v on a Raspberry Pi.", word, SensorData))
		return SensorData
	case word == "UNKNOWN":
		s.entity.note("A code that media-ctl printed as unknown is written as 0x0.")
		return 0
	case code.UnmarshalText([]byte(strings.Replace(word, "METADATA_", "META_", 1))) == nil:
		s.entity.note(fmt.Sprintf("The code %s became %v in the kernel.", word, code))
		return code
	}
	if s.codes[word] == 0 {
		s.codes[word] = firstVendorCode + uapi.BusCode(len(s.codes))
		s.warnf("the kernel has no media bus code %s; it becomes %v, which media-ctl prints as unknown", paste.Excerpt(word), s.codes[word])
	}
	s.entity.note(fmt.Sprintf("%v stands for the code %s.", s.codes[word], word))
	return s.codes[word]
}

var (
	formatKey   = regexp.MustCompile(`(?i)(stream|fmt|field|colorspace|xfer|ycbcr|quantization|(?:crop|compose)(?:\.bounds)?):`)
	formatValue = regexp.MustCompile(`^(\w+)/(\d+[xX]\d+)(?:@(\d+/\d+))?$`)
	// property is a word of a format: a key and its value, or a value that was wrapped.
	property = regexp.MustCompile(`^[\w.]+:\S+$|^[a-z.]+:?$`)
	// Old releases printed a rectangle's corner without its sign.
	unsigned = regexp.MustCompile(`[(,]\d{10}`)
)

// properties splits the inside of brackets at its keys, however it was wrapped.
func properties(text string, key *regexp.Regexp) (pairs [][2]string) {
	text = squeeze(text)
	keys := key.FindAllStringSubmatchIndex(text, -1)
	for i, at := range keys {
		end := len(text)
		if i+1 < len(keys) {
			end = keys[i+1][0]
		}
		pairs = append(pairs, [2]string{strings.ToLower(text[at[2]:at[3]]), text[at[1]:end]})
	}
	return pairs
}

// withoutNoise removes error messages and unknown keys from a format.
func (s *scanner) withoutNoise(text string) string {
	var kept []string
	for i, line := range strings.Split(text, "\n") {
		fields := strings.Fields(line)
		if i > 0 && (ellipsis.MatchString(line) || len(fields) > 1 && !formatKey.MatchString(line) && !property.MatchString(fields[1])) {
			s.dump.Warnings.Warnf(s.line+i, "ignored %s", paste.Excerpt(line))
			continue
		}
		for j, field := range fields {
			if j > 0 && strings.Contains(field, ":") && !formatKey.MatchString(field) {
				s.dump.Warnings.Warnf(s.line+i, "ignored %s", paste.Excerpt(field))
			} else {
				kept = append(kept, field)
			}
		}
	}
	return strings.Join(kept, " ")
}

func (s *scanner) readOldFormat(m []string) bool {
	text := "fmt:" + m[1] + "/" + m[2]
	if m[3] != "" {
		text += " crop:" + m[3]
	}
	return s.readFormat([]string{m[0], text})
}

func (s *scanner) readCutFormat(m []string) bool {
	if !s.readFormat(m) {
		return false
	}
	s.warnf("this format has no end, and may be incomplete")
	return true
}

func (s *scanner) readFormat(m []string) bool {
	if s.pad == nil {
		return false
	}
	stream, complete := Stream{Rectangles: map[uapi.SelectionTarget]uapi.Rect{}}, false
	for _, p := range properties(s.withoutNoise(m[1]), formatKey) {
		if s.readProperty(&stream, p[0], p[1]) {
			complete = complete || p[0] == "fmt"
		} else if p[0] == "stream" || p[0] == "fmt" {
			return false
		} else {
			s.warnf("ignored %s", paste.Excerpt(p[0]+":"+p[1]))
		}
	}
	if !complete || s.pad.Stream(stream.ID) != nil {
		return false
	}
	s.pad.Streams = append(s.pad.Streams, stream)
	return true
}

func (s *scanner) readProperty(stream *Stream, key, value string) bool {
	f := &stream.Format
	switch key {
	case "stream":
		id, err := strconv.ParseUint(value, 10, 32)
		stream.ID = uint32(id)
		return err == nil && id <= devices.MaxStreamID
	case "fmt":
		var size uapi.Area
		m := formatValue.FindStringSubmatch(value)
		if m == nil || size.UnmarshalText([]byte(m[2])) != nil {
			return false
		}
		f.Code, f.Width, f.Height = s.code(m[1], size), size.Width, size.Height
		if m[3] != "" && stream.Interval.UnmarshalText([]byte(m[3])) != nil {
			s.warnf("ignored the frame interval %s", m[3])
		}
		return true
	}
	if i := slices.IndexFunc(Targets, func(t uapi.SelectionTarget) bool { return t.String() == strings.Replace(key, ".", "_", 1) }); i >= 0 {
		var r uapi.Rect
		if r.UnmarshalText([]byte(unsigned.ReplaceAllStringFunc(value, signed))) != nil {
			return false
		}
		stream.Rectangles[Targets[i]] = r
		return true
	}
	switch value = strings.ToLower(value); value {
	case "adobergb":
		value = "oprgb"
	case "unknown":
		s.entity.note(fmt.Sprintf("A %s that media-ctl printed as unknown is written as %s.", key, unnamed))
		value = unnamed
	}
	return map[string]encoding.TextUnmarshaler{
		"field": &f.Field, "colorspace": &f.Colorspace, "xfer": &f.XferFunc, "ycbcr": &f.YCbCrEnc, "quantization": &f.Quantization,
	}[key].UnmarshalText([]byte(value)) == nil
}

func signed(text string) string {
	if n := integer(text[1:]); n <= math.MaxUint32 {
		return fmt.Sprint(text[:1], int32(n))
	}
	return text
}
