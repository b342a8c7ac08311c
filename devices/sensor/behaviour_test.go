package sensor_test

import (
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/uapi"
)

// What each key does is held against the kernel's drivers, in tests/differential.

func load(keys string) (*board.Entity, error) {
	p, err := profile.Parse("board.yaml", "{version: 1, entities: [{name: A, "+keys+"}]}")
	if err != nil {
		return nil, err
	}
	return p.Board.Entities[0], nil
}

func TestWhenAFlipChangesTheCode(t *testing.T) {
	const rggb, grbg = uapi.MEDIA_BUS_FMT_SRGGB10_1X10, uapi.MEDIA_BUS_FMT_SGRBG10_1X10
	for _, c := range []struct {
		keys          string
		first, turned uapi.BusCode
	}{
		{"kind: sensor", rggb, grbg},
		{"use: imx219", rggb, rggb},
		{"use: imx219, controls: {horizontal_flip: {value: 1}}", grbg, grbg},
	} {
		e, err := load(c.keys)
		if err != nil {
			t.Fatal(err)
		}
		code := func() uapi.BusCode { return e.Active().At(devices.Stream{}).Format.Code }
		first := code()
		flip := uapi.Control{ID: uapi.V4L2_CID_HFLIP, Value: int32(1 - e.Controls.Find(uapi.V4L2_CID_HFLIP).Value())}
		if err := e.Controls.Put(&flip, nil); err != nil || first != c.first || code() != c.turned {
			t.Errorf("%s: %v, then %v (%v)", c.keys, first, code(), err)
		}
	}
}

func TestBadBehaviourIsNamed(t *testing.T) {
	for keys, want := range map[string]string{
		"bayer_flip: next_fromat":                        `did you mean "next_format"?`,
		"lacks: [event]":                                 `"event" is none of events, set_interval`,
		"size: {max: 64x64}, free_crop: {}":              "free_crop: it needs modes",
		"free_crop: {step: 0x4}":                         "free_crop.step: a step runs from 1",
		"free_crop: {min: 9999x2}":                       "free_crop.min: 9999x2 is outside",
		"modes: [{size: 64x64, min_line_length: 63}]":    "modes.0.min_line_length: 63 is outside 64",
		"modes: [{size: 64x64, max_frame_length: 20}]":   "modes.0.frame_length: 96 is outside",
		"gain_model: {fine_bits: 4, step_db: 1}":         "gain_model: give",
		"modes: [{size: 64x64, exposure_margin: 65535}]": "leave no exposure",
	} {
		if _, err := load("kind: sensor, " + keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}

func TestTheMetadataPadOfIMX477IsAnOption(t *testing.T) {
	for keys, pads := range map[string]int{"": 1, ", embedded_data_on: pad": 2, ", embedded_data_on: stream": 3} {
		if e, err := load("use: imx477" + keys); err != nil {
			t.Error(err)
		} else if len(e.Pads) != pads {
			t.Errorf("imx477%s has %d pads, want %d", keys, len(e.Pads), pads)
		}
	}
}
