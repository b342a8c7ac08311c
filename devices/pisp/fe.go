package pisp

import (
	"syscall"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// The pads of the front end.
const (
	fePadInput = iota
	fePadConfig
	fePadOutput0
	fePadOutput1
	fePadStatistics
)

// The sizes of the metadata buffers.
const (
	feConfigSize   = 632
	statisticsSize = 23200
)

type frontEnd struct {
	rules devices.FormatRules
	// registers outlast a stream, as clients expect: they do not send again what
	// they sent before.
	registers feConfig
}

func buildFrontEnd(devices.Entity, *struct{}) (*devices.Model, error) {
	fe := &frontEnd{rules: padRules(uapi.MEDIA_BUS_FMT_SRGGB16_1X16, frontEndOffers())}
	const sink, source = uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE
	return &devices.Model{
		Function: uapi.MEDIA_ENT_F_PROC_VIDEO_SCALER,
		Pads:     []uapi.PadFlags{sink | uapi.MEDIA_PAD_FL_MUST_CONNECT, sink, source, source, source},
		Formats:  fe,
		Engine: &devices.Engine{
			NewWorker:       func() devices.Worker { return &feWorker{registers: &fe.registers} },
			StartsWithAll:   true,
			CheckParameters: checkFrontEnd,
			NameBlocks:      nameFrontEndBlocks,
			// libcamera stalls for good if this buffer is the last of a frame that it sees.
			ParametersReturnFirst: true,
		},
		Reset: func() { fe.registers = feConfig{} },
	}, nil
}

func (fe *frontEnd) InitState(s *devices.State) {
	fe.setImages(s, uapi.MbusFramefmt(fe.rules.Format))
	s.At(devices.Stream{Pad: fePadConfig}).Format = metadataFormat(feConfigSize)
	s.At(devices.Stream{Pad: fePadStatistics}).Format = metadataFormat(statisticsSize)
}

func metadataFormat(size uint32) uapi.MbusFramefmt {
	return uapi.MbusFramefmt{Code: uapi.MEDIA_BUS_FMT_FIXED, Width: size, Height: 1, Field: uapi.V4L2_FIELD_NONE}
}

// SetFormat changes only the input, which the outputs follow.
func (fe *frontEnd) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	if at.Pad == fePadInput {
		fe.setImages(s, fe.rules.Adjust(want))
	}
	return nil
}

func (*frontEnd) setImages(s *devices.State, format uapi.MbusFramefmt) {
	for _, pad := range [...]uint32{fePadInput, fePadOutput0, fePadOutput1} {
		s.At(devices.Stream{Pad: pad}).Format = format
	}
}

func nameFrontEndBlocks(b *devices.Buffer) []string {
	if c := devices.View[feConfig](b.Bytes); c != nil {
		return c.enables.names(nil, feBlockNames)
	}
	return nil
}

// checkFrontEnd refuses what the driver does: whatever would lock the hardware
// up, or write beyond a buffer.
func checkFrontEnd(b *devices.Buffer, nodes devices.NodeLayouts) error {
	c := devices.View[feConfig](b.Bytes)
	switch {
	case c == nil:
		return devices.Refuse(syscall.EINVAL, "a front end configuration has %d bytes", feConfigSize)
	case !c.enables.has(feInput) || c.streaming != 1 || min(c.input.width, c.input.height) < 2:
		return devices.Refuse(syscall.EINVAL, "the input must be enabled, streaming and at least 2x2")
	case c.enables.has(feStatsCrop) && !c.holds(c.statsCrop):
		return devices.Refuse(syscall.EINVAL, "stats_crop leaves less than 2x2 of the input")
	}
	for i := range c.branches {
		if problem := c.branchProblem(i, nodes(fePadOutput0+uint32(i))); problem != "" {
			return devices.Refuse(syscall.EINVAL, "output %d %s", i, problem)
		}
	}
	return nil
}

// holds reports whether a crop starts in the input and has a Bayer cell.
func (c *feConfig) holds(crop window) bool {
	return crop.x < c.input.width&^1 && crop.y < c.input.height && min(crop.width, crop.height) >= 2
}

func (c *feConfig) branchProblem(i int, node pixfmt.Layout) string {
	enables, b := c.branchEnables(i), &c.branches[i]
	line := uint32(b.output.width)
	if b.output.flags&bits16 != 0 {
		line *= 2
	}
	switch {
	case enables == 0:
		return ""
	case !enables.has(feOutput):
		return "is disabled, but blocks before it are enabled"
	case min(b.output.width, b.output.height) < 2:
		return "is smaller than 2x2"
	case node.Format == nil || uint32(b.output.height) > node.Height || max(uint32(b.output.stride), line) > node.Planes[0].Stride:
		return "does not fit the format of its video node"
	case enables.has(feCrop) && !c.holds(b.crop):
		return "has a crop that leaves less than 2x2 of the input"
	case enables.has(feDownscale) && min(b.scaledWidth, b.scaledHeight) < 2:
		return "is scaled to less than 2x2"
	}
	return ""
}

// write takes over what the driver writes to the registers of a new configuration.
func (c *feConfig) write(from *feConfig) {
	c.enables, c.order, c.input = from.enables, from.order, from.input
	c.statsCrop, c.branches = from.statsCrop, from.branches
	// The driver's size for the exposure block is too large, and takes in all after it.
	rest := from.dirty.has(feExposure)
	writeIf(from.dirty.has(feAdjust), &c.adjust, &from.adjust)
	writeIf(from.dirty.has(feCorrect), &c.correct, &from.correct)
	writeIf(from.dirty.has(feLuma), &c.luma, &from.luma)
	writeIf(rest, &c.exposure, &from.exposure)
	writeIf(rest || from.dirty.has(feColour), &c.colour, &from.colour)
	writeIf(rest || from.dirty.has(feFocus), &c.focus, &from.focus)
	writeIf(rest || from.dirtyExtra.has(feFloating), &c.floating, &from.floating)
}

func writeIf[T any](dirty bool, to, from *T) {
	if dirty {
		*to = *from
	}
}
