package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// Problem is a reason why a stream cannot start.
type Problem struct {
	Reason string
	Errno  unix.Errno
}

func (p *Problem) Error() string { return p.Reason }

// Unwrap returns the errno.
func (p *Problem) Unwrap() error { return p.Errno }

// unconnected is the problem of a pad without an enabled link.
func unconnected(pad *board.Pad, errno unix.Errno) *Problem {
	return &Problem{Reason: padName(pad) + " has no enabled link", Errno: errno}
}

// Mismatch is a stream of a link that fails validation.
type Mismatch struct {
	Problem
	Link   *board.Link
	Stream uint32
	// Source and Sink are the formats at the ends. That of a video node names a
	// pixel format, and Source is empty if it sends no such stream.
	Source, Sink string
}

// Mismatches lists every stream of an enabled link that would fail validation,
// in the order in which to mend them. It changes nothing.
func Mismatches(b *board.Board) []*Mismatch {
	var all []*Mismatch
	for _, l := range downstreamOrder(b) {
		all = append(all, Check(l)...)
	}
	return all
}

// downstreamOrder lists the enabled links, each after those that feed it.
func downstreamOrder(b *board.Board) []*board.Link {
	var links []*board.Link
	seen := map[*board.Entity]bool{}
	var visit func(e *board.Entity)
	visit = func(e *board.Entity) {
		if seen[e] {
			return
		}
		seen[e] = true
		for _, pad := range e.Pads {
			for _, l := range pad.Links {
				if l.Sink == pad && l.Enabled() {
					visit(l.Source.Entity)
					links = append(links, l)
				}
			}
		}
	}
	for _, e := range b.Entities {
		visit(e)
	}
	return links
}

// streams lists the streams on a pad. An entity without routing has stream 0.
func streams(pad *board.Pad) []uint32 {
	var ids []uint32
	for at := range pad.Entity.Active().Streams() {
		if at.Pad == pad.Index {
			ids = append(ids, at.ID)
		}
	}
	slices.Sort(ids)
	return ids
}

func activeFormat(pad *board.Pad, stream uint32) (uapi.MbusFramefmt, error) {
	return pad.Entity.Format(pad.Entity.Active(), devices.Stream{Pad: pad.Index, ID: stream})
}

// Check lists the streams of one link that would fail validation. It puts missing streams
// first, as the kernel finds them first. A stream that the sink does not take is no problem.
func Check(l *board.Link) []*Mismatch {
	// What comes from memory has no format on a bus.
	if from := l.Source.Entity; !from.IsSubdev() || from.WorksOnMemory() && !l.Sink.Entity.IsSubdev() {
		return nil
	}
	var missing, different []*Mismatch
	sent := streams(l.Source)
	for _, id := range streams(l.Sink) {
		sink, sinkErr := activeFormat(l.Sink, id)
		source, sourceErr := activeFormat(l.Source, id)
		m := &Mismatch{Link: l, Stream: id, Sink: devices.Format(sink).String()}
		video := l.Sink.Entity.Video
		if video != nil {
			sink = video.Bus(source.Code)
			m.Sink = video.Current.Format.Pixel.String() + "/" + afterCode(sink)
			if video.Crops {
				crop := l.Sink.Entity.Crop()
				source.Width, source.Height = crop.Width, crop.Height
			}
			if video.Scales {
				sink.Width, sink.Height = source.Width, source.Height
			}
		}
		switch {
		case !slices.Contains(sent, id):
			m.Reason = fmt.Sprintf("%s: the sink expects stream %d, which the source does not send", linkName(l), id)
			m.Errno = unix.EINVAL
			missing = append(missing, m)
		case sinkErr != nil || sourceErr != nil: // The kernel lets a pad without a format pass.
		case video != nil && video.IsMetadata() && (source.Width == 0 || sink.Width == 0 || source.Code == uapi.MEDIA_BUS_FMT_FIXED):
			// Statistics have no format on the bus.
		case !agree(source, sink) || video != nil && video.MatchColorimetry && !sameColours(source, sink):
			m.Source, m.Errno = devices.Format(source).String(), unix.EPIPE
			m.Reason = fmt.Sprintf("%s, stream %d: the source sends %s and the sink expects %s", linkName(l), id, m.Source, m.Sink)
			different = append(different, m)
		}
	}
	return append(missing, different...)
}

func padName(p *board.Pad) string { return fmt.Sprintf("'%s':%d", p.Entity.Name, p.Index) }

func linkName(l *board.Link) string { return "link " + padName(l.Source) + " -> " + padName(l.Sink) }

func afterCode(f uapi.MbusFramefmt) string {
	_, rest, _ := strings.Cut(devices.Format(f).String(), "/")
	return rest
}

// agree lets a progressive sink take any field order.
func agree(source, sink uapi.MbusFramefmt) bool {
	return source.Width == sink.Width && source.Height == sink.Height && source.Code == sink.Code &&
		(source.Field == sink.Field || sink.Field == uapi.V4L2_FIELD_NONE)
}

// sameColours takes a default on either side to agree with anything.
func sameColours(a, b uapi.MbusFramefmt) bool {
	return a.Colorspace == 0 || b.Colorspace == 0 || a.Colorspace == b.Colorspace &&
		sameOrDefault(a.YCbCrEnc, b.YCbCrEnc) && sameOrDefault(a.Quantization, b.Quantization) && sameOrDefault(a.XferFunc, b.XferFunc)
}

func sameOrDefault[T ~uint16](a, b T) bool { return a == 0 || b == 0 || a == b }
