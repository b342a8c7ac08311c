package pipeline

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

func padName(p *board.Pad) string { return fmt.Sprintf("'%s':%d", p.Entity.Name, p.Index) }

// plainName matches the names that mean nothing to the shell or to media-ctl
// when they stand in quotes.
var plainName = regexp.MustCompile(`^[\w ./:@+()-]+$`)

// entityArgument names an entity to media-ctl, by its id if need be.
func entityArgument(e *board.Entity) string {
	if plainName.MatchString(e.Name) {
		return "'" + e.Name + "'"
	}
	return fmt.Sprint(e.ID)
}

func padArgument(p *board.Pad) string { return fmt.Sprintf("%s:%d", entityArgument(p.Entity), p.Index) }

func mediaCtl(b *board.Board, option, argument string) string {
	return fmt.Sprintf(`media-ctl -d %s %s "%s"`, b.Node.Path, option, argument)
}

// unconnected is the problem of a pad without an enabled link.
func unconnected(pad *board.Pad, errno unix.Errno) *Problem {
	problem := &Problem{Reason: padName(pad) + " has no enabled link", Errno: errno}
	if i := slices.IndexFunc(pad.Links, func(l *board.Link) bool { return l.Flags&uapi.MEDIA_LNK_FL_IMMUTABLE == 0 }); i >= 0 {
		l := pad.Links[i]
		problem.Mend = mediaCtl(pad.Entity.Board, "-l", padArgument(l.Source)+" -> "+padArgument(l.Sink)+" [1]")
	}
	return problem
}

// mendFormat gives the sink the source's format, since formats are set from the
// sensor onwards.
func mendFormat(sink *board.Pad, stream uint32, f uapi.MbusFramefmt) string {
	if video := sink.Entity.Video; video != nil {
		return mendVideo(sink.Entity, video, f)
	}
	if _, named := f.Code.Info(); !named {
		return "" // media-ctl takes codes only by name.
	}
	pad := padArgument(sink)
	if stream != 0 {
		pad += fmt.Sprintf("/%d", stream)
	}
	format := devices.Format(f).String()
	if f.Field == uapi.V4L2_FIELD_NONE {
		format += " field:none" // media-ctl's default is "any"
	}
	return mediaCtl(sink.Entity.Board, "-V", fmt.Sprintf("%s [fmt:%s]", pad, format))
}

func mendVideo(e *board.Entity, video *board.Video, bus uapi.MbusFramefmt) string {
	f := video.Matching(bus)
	// v4l2-ctl cannot set the size of metadata.
	if video.IsMetadata() || f.Width != bus.Width || f.Height != bus.Height || !video.Takes(f, bus.Code) {
		return ""
	}
	settings := fmt.Sprintf("width=%d,height=%d,pixelformat=%s", f.Width, f.Height, f.Format.Pixel.FourCC())
	if video.Current.Field != uapi.V4L2_FIELD_NONE {
		settings += ",field=none"
	}
	if video.MatchColorimetry && !sameColours(bus, video.Bus(bus.Code)) {
		if f.Colorspace == uapi.V4L2_COLORSPACE_RAW {
			return "" // v4l2-ctl has no name for it.
		}
		settings += fmt.Sprintf(",colorspace=%v,ycbcr=default,quantization=default,xfer=default", f.Colorspace)
	}
	return fmt.Sprintf(`v4l2-ctl -d %s --set-fmt-video "%s"`, e.Node.Path, settings)
}

// mendRoutes renumbers the one stream that the source sends to a sink that
// takes only another, or else switches on a route that the source has for it.
func mendRoutes(l *board.Link, stream uint32) string {
	e, want := l.Source.Entity, devices.Stream{Pad: l.Source.Index, ID: stream}
	routes := slices.Clone(e.Active().Routes())
	i := slices.IndexFunc(routes, func(r devices.Route) bool { return r.Source == want })
	if i < 0 && len(streams(l.Source)) == 1 && len(streams(l.Sink)) == 1 {
		i = slices.IndexFunc(routes, func(r devices.Route) bool { return r.Active && r.Source.Pad == want.Pad })
	}
	if i < 0 {
		return ""
	}
	routes[i].Source, routes[i].Active = want, true
	if board.CheckRoutes(e.Model, routes) != nil {
		return ""
	}
	var table []string
	for _, r := range routes {
		if r.Active {
			table = append(table, r.String()+" [1]")
		}
	}
	return mediaCtl(e.Board, "-R", fmt.Sprintf("%s [%s]", entityArgument(e), strings.Join(table, ", ")))
}
