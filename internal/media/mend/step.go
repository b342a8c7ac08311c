package mend

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// Advice is in the order of its steps.
type Advice []Step

// String returns one line for a shell.
func (a Advice) String() string {
	commands := make([]string, len(a))
	for i, step := range a {
		commands[i] = step.Command
	}
	return strings.Join(commands, " && ")
}

// Step is one ioctl on a node, and a shell command that does the same. It has one of its
// last four fields; docs/capture.md describes the keys.
type Step struct {
	Command string     `json:"command"`
	Node    string     `json:"node"`
	Link    *LinkStep  `json:"link,omitempty"`
	Routes  []string   `json:"routes,omitempty"`
	Pad     *PadStep   `json:"pad,omitempty"`
	Video   *VideoStep `json:"video,omitempty"`
}

// LinkStep is MEDIA_IOC_SETUP_LINK.
type LinkStep struct {
	Source    uint32         `json:"source"`
	SourcePad uint32         `json:"source_pad"`
	Sink      uint32         `json:"sink"`
	SinkPad   uint32         `json:"sink_pad"`
	Flags     uapi.LinkFlags `json:"flags"`
}

// PadStep is VIDIOC_SUBDEV_S_FMT.
type PadStep struct {
	Pad    uint32 `json:"pad"`
	Stream uint32 `json:"stream"`
	Format string `json:"format"`
}

// VideoStep is VIDIOC_S_FMT, with progressive frames and the shortest lines.
type VideoStep struct {
	PixelFormat uapi.PixelFormat `json:"pixel_format"`
	Width       uint32           `json:"width"`
	Height      uint32           `json:"height"`
	// Colorspace, if set, replaces all of the node's colorimetry.
	Colorspace uapi.Colorspace `json:"colorspace,omitempty"`
}

// plainName matches the names that mean nothing to the shell or to media-ctl
// when they stand in quotes.
var plainName = regexp.MustCompile(`^[\w ./:@+()-]+$`)

// argument names an entity to media-ctl, by its id if need be.
func (t *trial) argument(e *board.Entity) string {
	namesake := func(other *board.Entity) bool { return other.Name == e.Name && other.ID != e.ID }
	if plainName.MatchString(e.Name) && !slices.ContainsFunc(t.original.Board.Entities, namesake) {
		return "'" + e.Name + "'"
	}
	return fmt.Sprint(e.ID)
}

func (t *trial) mediaCtl(option, format string, args ...any) string {
	return fmt.Sprintf(`media-ctl -d %s %s "%s"`, t.entity.Board.Node.Path, option, fmt.Sprintf(format, args...))
}

func (t *trial) linkStep(l *board.Link, flags uapi.LinkFlags) Step {
	from, to := l.Source, l.Sink
	// media-ctl keeps only the immutable flag by itself.
	return Step{
		Command: t.mediaCtl("-l", "%s:%d -> %s:%d [%d]", t.argument(from.Entity), from.Index, t.argument(to.Entity), to.Index, uint32(flags)),
		Node:    t.entity.Board.Node.Path, Link: &LinkStep{from.Entity.ID, from.Index, to.Entity.ID, to.Index, flags},
	}
}

func (t *trial) routesStep(e *board.Entity, routes []devices.Route) Step {
	step := Step{Node: e.Node.Path}
	var table []string
	for _, r := range routes {
		step.Routes = append(step.Routes, r.String())
		table = append(table, fmt.Sprintf("%v -> %v [%d]", r.Sink, r.Source, map[bool]int{true: 1}[r.Active]))
	}
	step.Command = t.mediaCtl("-R", "%s [%s]", t.argument(e), strings.Join(table, ", "))
	return step
}

// hasName tells the codes that media-ctl takes. v4l2-ctl sets the others by number, and
// leaves the colorimetry as it is.
func hasName(code uapi.BusCode) bool {
	info, named := code.Info()
	// The codes of 20 bits are newer than most installed tools.
	return named && info.Bits != 20
}

func (t *trial) formatStep(pad *board.Pad, stream uint32, f uapi.MbusFramefmt) Step {
	place, format := fmt.Sprint(pad.Index), devices.Format(f).String()
	step := Step{Node: pad.Entity.Node.Path, Pad: &PadStep{pad.Index, stream, format}}
	numbers := "pad=" + place
	if stream != 0 {
		place, numbers = at(pad, stream).String(), fmt.Sprint(numbers, ",stream=", stream)
	}
	if !hasName(f.Code) {
		step.Command = fmt.Sprintf(`v4l2-ctl -d %s --set-subdev-fmt "%s,code=%#x,width=%d,height=%d,field=none"`, step.Node, numbers, uint32(f.Code), f.Width, f.Height)
		return step
	}
	if f.Field == uapi.V4L2_FIELD_NONE {
		format += " field:none" // media-ctl's default is "any"
	}
	step.Command = t.mediaCtl("-V", "%s:%s [fmt:%s]", t.argument(pad.Entity), place, format)
	return step
}

// namedColorspaces are those that v4l2-ctl knows by our names for them.
var namedColorspaces = []uapi.Colorspace{
	uapi.V4L2_COLORSPACE_SMPTE170M, uapi.V4L2_COLORSPACE_SMPTE240M, uapi.V4L2_COLORSPACE_REC709, uapi.V4L2_COLORSPACE_JPEG,
	uapi.V4L2_COLORSPACE_SRGB, uapi.V4L2_COLORSPACE_OPRGB, uapi.V4L2_COLORSPACE_BT2020,
}

func videoStep(e *board.Entity, before board.VideoFormat, want devices.VideoFormat) Step {
	step := Step{Node: e.Node.Path, Video: &VideoStep{PixelFormat: want.Pixel, Width: want.Width, Height: want.Height}}
	if e.Video.IsMetadata() {
		step.Command = fmt.Sprintf(`v4l2-ctl -d %s --set-fmt-meta "%s"`, step.Node, want.Pixel.FourCC())
		return step
	}
	settings := fmt.Sprintf("width=%d,height=%d,pixelformat=%s", want.Width, want.Height, want.Pixel.FourCC())
	if before.Field != want.Field {
		settings += ",field=none"
	}
	if before.Colorimetry != want.Colorimetry {
		step.Video.Colorspace = want.Colorspace
		settings += fmt.Sprintf(",colorspace=%v,ycbcr=default,quantization=default,xfer=default", want.Colorspace)
	}
	step.Command = fmt.Sprintf(`v4l2-ctl -d %s --set-fmt-video "%s"`, step.Node, settings)
	return step
}
