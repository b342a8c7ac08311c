package sensor

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/uapi"
)

// behaviour holds a key for each thing that real drivers do in different ways.
type behaviour struct {
	LastModeWins       bool         `yaml:"last_mode_wins" doc:"Of two modes that are equally near the size asked for, the later is taken."`
	RoundUp            bool         `yaml:"round_up" doc:"A size between two steps of size is rounded up."`
	UnknownCode        codeFallback `yaml:"unknown_code" doc:"What replaces a bus code that the sensor lacks: that of format (default), the first of codes (first), or the one that is set (current)."`
	Colours            colourRule   `yaml:"colours" doc:"The colour space and its kin are those of format (fixed), the client's (kept), or the client's in TRY formats only (kept_in_try). The default is fixed with modes; without, those that V4L2 defines are kept."`
	BayerFlip          bayerFlip    `yaml:"bayer_flip" doc:"When a flip with the flag modify-layout changes the Bayer order of the format: at_once (the default), with the next_format that is set, or never."`
	FixedCrop          bool         `yaml:"fixed_crop" doc:"Setting the crop rectangle succeeds, and does not move it."`
	CropFollows        bool         `yaml:"crop_follows" doc:"With size: a format of which the crop rectangle is not 1, 2 or 4 times the size gets the centred one, as a mode would."`
	FlipShiftsCrop     bool         `yaml:"flip_shifts_crop" doc:"Each flip moves the crop rectangle by one pixel, which keeps the Bayer order."`
	FreeCrop           *freeCrop    `yaml:"free_crop" doc:"The crop rectangle takes any size, and the format has that size or half of it. The modes of the active area's size and of its half give the timing; other modes stay modes."`
	MeasuredInterval   bool         `yaml:"measured_interval" doc:"The frame interval cannot be chosen. It tells the rate that the blanking gives, in whole frames a second."`
	KeepRateRange      bool         `yaml:"keep_rate_range" doc:"A mode sets the value of the pixel rate control, and leaves its range."`
	Lacks              []operation  `yaml:"lacks" doc:"What gives ENOTTY: events, only their subscriptions, set_selection or set_interval."`
	SetsWhileStreaming bool         `yaml:"sets_while_streaming" doc:"The format and the crop can be set in mid-stream. The frames stay as they were until the next stream."`
	OnFormat           formatEffect `yaml:"on_format" doc:"What setting an ACTIVE format does to the controls."`
	OnVBlank           exposureRule `yaml:"on_vblank" doc:"What a change of the vertical blanking does to the exposure control."`
}

type formatEffect struct {
	Blanking blankingRule `yaml:"blanking" doc:"The blanking controls get the mode's ranges and its defaults (reset, the default), the same only if the size or code is new (reset_if_new), the ranges alone (keep), or nothing (none)."`
	exposureRule
}

type exposureRule struct {
	Limit   exposureLimit   `yaml:"exposure_limit" doc:"The longest exposure follows from the mode's default_frame (the default for a format), from the current_frame (the default for the blanking), or stays (none). With previous_mode it stays too, unless the format moves the blanking; then it follows from the height before."`
	Default exposureDefault `yaml:"exposure_default" doc:"With a new limit, the default exposure is the profile's as far as that fits (capped, the default), the longest, the exposure's value, the mode's default vblank, or the profile's (constant). A default beyond the limit leaves the old range, as in the kernel."`
}

// An operation is something that a driver need not have.
type operation string

const setSelection operation = "set_selection"

var operations = map[operation][]uapi.Request{
	"events":        {uapi.VIDIOC_SUBSCRIBE_EVENT, uapi.VIDIOC_UNSUBSCRIBE_EVENT, uapi.VIDIOC_DQEVENT},
	"subscriptions": {uapi.VIDIOC_SUBSCRIBE_EVENT, uapi.VIDIOC_UNSUBSCRIBE_EVENT},
	setSelection:    {uapi.VIDIOC_SUBDEV_S_SELECTION, uapi.VIDIOC_SUBDEV_S_CROP},
	"set_interval":  {uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL},
}

func (operation) Names() []string { return names(slices.Sorted(maps.Keys(operations))...) }

func (o *operation) UnmarshalText(text []byte) error { return choose(o, text) }

func (b *behaviour) cropIsFixed() bool { return b.FixedCrop || slices.Contains(b.Lacks, setSelection) }

func (b *behaviour) lackedIoctls() (lacked []uapi.Request) {
	for _, o := range b.Lacks {
		lacked = append(lacked, operations[o]...)
	}
	if b.MeasuredInterval {
		lacked = append(lacked, uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL)
	}
	return lacked
}

type codeFallback string

const (
	firstCode   codeFallback = "first"
	currentCode codeFallback = "current"
)

func (codeFallback) Names() []string {
	return names("default", firstCode, currentCode)
}

func (c *codeFallback) UnmarshalText(text []byte) error { return choose(c, text) }

type colourRule string

const (
	fixedColours     colourRule = "fixed"
	keptColours      colourRule = "kept"
	keptColoursInTry colourRule = "kept_in_try"
)

func (colourRule) Names() []string { return names(fixedColours, keptColours, keptColoursInTry) }

func (c *colourRule) UnmarshalText(text []byte) error { return choose(c, text) }

type bayerFlip string

const (
	withNextFormat bayerFlip = "next_format"
	never          bayerFlip = "never"
)

func (bayerFlip) Names() []string { return names("at_once", withNextFormat, never) }

func (f *bayerFlip) UnmarshalText(text []byte) error { return choose(f, text) }

type blankingRule string

const (
	resetIfNew    blankingRule = "reset_if_new"
	keepBlanking  blankingRule = "keep"
	leaveBlanking blankingRule = "none"
)

func (blankingRule) Names() []string { return names("reset", resetIfNew, keepBlanking, leaveBlanking) }

func (b *blankingRule) UnmarshalText(text []byte) error { return choose(b, text) }

type exposureLimit string

const (
	defaultFrame exposureLimit = "default_frame"
	currentFrame exposureLimit = "current_frame"
	previousMode exposureLimit = "previous_mode"
	leaveLimit   exposureLimit = "none"
)

func (exposureLimit) Names() []string {
	return names(defaultFrame, currentFrame, previousMode, leaveLimit)
}

func (l *exposureLimit) UnmarshalText(text []byte) error { return choose(l, text) }

type exposureDefault string

const (
	longestExposure  exposureDefault = "longest"
	currentExposure  exposureDefault = "value"
	vblankExposure   exposureDefault = "vblank"
	constantExposure exposureDefault = "constant"
)

func (exposureDefault) Names() []string {
	return names("capped", longestExposure, currentExposure, vblankExposure, constantExposure)
}

func (d *exposureDefault) UnmarshalText(text []byte) error { return choose(d, text) }

// A choice is a key that takes one of a few words.
type choice interface {
	~string
	Names() []string
}

func names[T ~string](choices ...T) (words []string) {
	for _, c := range choices {
		words = append(words, string(c))
	}
	return words
}

func choose[T choice](into *T, text []byte) error {
	word, words := strings.ToLower(strings.ReplaceAll(string(text), "-", "_")), (*into).Names()
	if !slices.Contains(words, word) {
		return fmt.Errorf("%q is none of %s%s", text, strings.Join(words, ", "), suggest.Hint(word, words))
	}
	*into = T(word)
	return nil
}
