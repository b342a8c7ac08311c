package status

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

// page collects lines, none of which can act on a terminal.
type page struct{ strings.Builder }

func (p *page) line(format string, args ...any) {
	p.WriteString(textfile.Printable(fmt.Sprintf(format, args...)) + "\n")
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func labelled(label, value string) string { return when(value != "", " "+label+value) }

// Text is the output of `vsubdevd status`.
func (s Status) Text() string {
	var p page
	for i, b := range s.Boards {
		if i > 0 {
			p.line("")
		}
		p.board(b)
	}
	if len(s.Faults) > 0 {
		p.line("")
		p.line("Faults:")
	}
	for _, f := range s.Faults {
		p.line("  %v", f)
	}
	return p.String()
}

func (p *page) board(b Board) {
	p.line("Board %s: %s, %q by %s%s", b.Name, cmp.Or(b.Node, "no media node"), b.Model, b.Driver, when(b.Unplugged, ", UNPLUGGED"))
	for _, e := range b.Entities {
		p.entity(e)
	}
	for _, l := range b.Links {
		p.line("  link %q:%d -> %q:%d%s", l.Source.Entity, l.Source.Pad, l.Sink.Entity, l.Sink.Pad, when(!l.Enabled, " [disabled]"))
	}
	for _, s := range b.Streams {
		if s.FPS == 0 {
			p.line("  streaming on %s: %s, %d buffers done, %d lost", s.Node, s.Format, s.Delivered, s.Lost)
			continue
		}
		p.line("  streaming on %s from %s: %s at %g fps, %d frames delivered, %d lost",
			s.Node, strings.Join(s.Path, " -> "), s.Format, s.FPS, s.Delivered, s.Lost)
	}
	for i, m := range b.Mismatches {
		p.line("  MISMATCH on %s", m.Message)
		if m.Mend != "" && (i+1 == len(b.Mismatches) || b.Mismatches[i+1].Mend != m.Mend) {
			p.line("    mend it with: %s", m.Mend)
		}
	}
}

func (p *page) entity(e Entity) {
	p.line("  entity %d %q (%s): %s%s", e.ID, e.Name, e.Kind, cmp.Or(e.Node, "no node"), when(e.Unplugged, ", UNPLUGGED"))
	for _, pad := range e.Pads {
		direction := cmp.Or(when(pad.Sink, "sink"), "source")
		for _, f := range pad.Formats {
			p.line("    %-6s %d/%d %s%s%s", direction, pad.Index, f.Stream, f.Format, labelled("crop:", f.Crop), labelled("compose:", f.Compose))
		}
	}
	for _, r := range e.Routes {
		p.line("    route  %v", r)
	}
	if e.Signal != "" {
		p.line("    signal %s", e.Signal)
	}
	if e.CannotStart != "" {
		p.line("    cannot start: %s", e.CannotStart)
	}
}

func (r Route) String() string {
	return devices.Route{
		Sink: devices.Stream{Pad: r.SinkPad, ID: r.SinkStream}, Source: devices.Stream{Pad: r.SourcePad, ID: r.SourceStream}, Active: r.Active,
	}.String()
}
