package dump

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/uapi"
)

// These match text without its spaces.
var (
	limitsPattern  = regexp.MustCompile(`^dv\.caps:bt\.656/1120min:(\d+x\d+)@(\d+)max:(\d+x\d+)@(\d+)stds:(.*)caps:(.*)$`)
	timingsPattern = regexp.MustCompile(`^dv\.(detect|current):bt\.656/1120(\d+x\d+)([pi])(\d{1,9})\((\d+x\d+)\)stds:(.*)flags:(.*)$`)
	faultPattern   = regexp.MustCompile(`^dv\.query:(` + NoLink + `|` + NoLock + `|` + OutOfRange + `)$`)

	kernelNames = strings.NewReplacer("cea-861", "cea861", "ce-video", "is-ce-video")
)

func (s *scanner) readTimings(m []string) bool {
	if s.pad == nil {
		return false
	}
	text := kernelNames.Replace(strings.ToLower(squeeze(m[1])))
	if m := faultPattern.FindStringSubmatch(text); m != nil {
		s.entity.Input.Fault = m[1]
		return true
	}
	if m := limitsPattern.FindStringSubmatch(text); m != nil {
		return s.readLimits(m)
	}
	if m = timingsPattern.FindStringSubmatch(text); m == nil {
		return false
	}
	t := Timings{Interlaced: m[3] == "i", Rate: uint32(integer(m[4]))}
	err := cmp.Or(
		t.Size.UnmarshalText([]byte(m[2])), t.Total.UnmarshalText([]byte(m[5])),
		t.Standards.UnmarshalText([]byte(m[6])), t.Flags.UnmarshalText([]byte(m[7])),
	)
	switch {
	case err != nil:
		return false
	case m[1] == "detect":
		s.entity.Input.Detected = t
	default:
		s.entity.Input.Current = t
	}
	return true
}

func (s *scanner) readLimits(m []string) bool {
	var c uapi.BTTimingsCap
	var least, most uapi.Area
	var slowErr, fastErr error
	c.MinPixelclock, slowErr = strconv.ParseUint(m[2], 10, 64)
	c.MaxPixelclock, fastErr = strconv.ParseUint(m[4], 10, 64)
	if cmp.Or(
		slowErr, fastErr, least.UnmarshalText([]byte(m[1])), most.UnmarshalText([]byte(m[3])),
		c.Standards.UnmarshalText([]byte(m[5])), c.Capabilities.UnmarshalText([]byte(m[6])),
	) != nil {
		return false
	}
	c.MinWidth, c.MinHeight, c.MaxWidth, c.MaxHeight = least.Width, least.Height, most.Width, most.Height
	s.pad.Limits = &c
	return true
}
