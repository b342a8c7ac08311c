package status

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

// The colours of the graph.
const (
	ink        = "#24292f"
	faint      = "#8c959f"
	red        = "#d1242f"
	subdevFill = "#ddf4ff"
	videoFill  = "#fff8c5"
	padFill    = "#ffffff"
	goneFill   = "#eaeef2"
)

// Even in an HTML label, Graphviz reads \N and its like as placeholders.
var backslashes = strings.NewReplacer(`\`, `\\`)

// escape makes users' text fit for an HTML label.
func escape(text string) string {
	return backslashes.Replace(html.EscapeString(textfile.Printable(text)))
}

// DOT draws every board for Graphviz.
func (s Status) DOT() string {
	var g strings.Builder
	fmt.Fprintf(&g, `digraph vsubdevd {
	graph [rankdir=LR, fontname="Helvetica", fontsize=12, fontcolor=%[1]q, labeljust=l, nodesep=0.35, ranksep=0.3];
	node [shape=plain, fontname="Helvetica", fontsize=11, fontcolor=%[1]q];
	edge [fontname="Helvetica", fontsize=9, fontcolor=%[1]q, color=%[1]q, arrowsize=0.7];
`, ink)
	for i, b := range s.Boards {
		drawing{Builder: &g, Board: b, prefix: fmt.Sprint("b", i)}.draw()
	}
	return g.String() + "}\n"
}

// A drawing is one board. Its nodes are named by number, never by users' text.
type drawing struct {
	*strings.Builder
	Board
	prefix string
}

func (d drawing) printf(format string, args ...any) {
	fmt.Fprintf(d.Builder, "\t"+format+"\n", args...)
}

func (d drawing) node(id uint32) string { return fmt.Sprint(d.prefix, "e", id) }

func (d drawing) draw() {
	d.printf("subgraph cluster_%s {", d.prefix)
	d.printf("\tgraph [style=rounded, color=%q, label=<%s>];", faint, escape(d.Name+labelled("on ", d.Node)+when(d.Unplugged, " (unplugged)")))
	entities := map[uint32]Entity{}
	for _, e := range d.Entities {
		entities[e.ID] = e
		d.entity(e)
		for _, id := range e.Ancillary {
			d.printf("\t%s -> %s [style=dotted, arrowhead=none];", d.node(id), d.node(e.ID))
		}
	}
	for _, l := range d.Links {
		d.link(l, entities[l.Source.ID].Pads[l.Source.Pad])
	}
	d.printf("}")
}

func (d drawing) entity(e Entity) {
	gone := d.Unplugged || e.Unplugged
	lines := []string{"<b>" + escape(e.Name) + "</b>"}
	note := func(text string) { lines = append(lines, `<font point-size="9">`+escape(text)+"</font>") }
	note(cmp.Or(when(gone, "unplugged"), e.Node, "no node"))
	for _, r := range e.Routes {
		if r.Active {
			note(r.String())
		}
	}
	fill := cmp.Or(when(gone, goneFill), when(e.Video, videoFill), subdevFill)
	d.printf("\t"+`%s [label=<<table style="rounded" color=%q bgcolor=%q cellborder="0" cellspacing="0" cellpadding="0">`+
		`<tr>%s<td cellpadding="7">%s</td>%s</tr></table>>];`, d.node(e.ID), faint, fill, padColumn(e, true), strings.Join(lines, "<br/>"), padColumn(e, false))
}

func padColumn(e Entity, sinks bool) string {
	var rows strings.Builder
	for _, p := range e.Pads {
		if p.Sink == sinks {
			fmt.Fprintf(&rows, `<tr><td port="p%d" bgcolor=%q><font point-size="9">%[1]d</font></td></tr>`, p.Index, padFill)
		}
	}
	return when(rows.Len() > 0, fmt.Sprintf(`<td><table border="0" color=%q cellborder="1" cellspacing="4" cellpadding="3">%s</table></td>`, faint, &rows))
}

func (d drawing) link(l Link, source Pad) {
	edge := fmt.Sprintf("\t%s:p%d:e -> %s:p%d:w", d.node(l.Source.ID), l.Source.Pad, d.node(l.Sink.ID), l.Sink.Pad)
	if !l.Enabled {
		d.printf("%s [style=dashed, color=%q];", edge, faint)
		return
	}
	faulty := slices.DeleteFunc(slices.Clone(d.Mismatches), func(m Mismatch) bool { return m.Ends != l.Ends })
	var lines []string
	stream := func(id uint32) string { return when(id != 0 || len(source.Formats) > 1, fmt.Sprint(id, ": ")) }
	for _, f := range source.Formats {
		if !slices.ContainsFunc(faulty, func(m Mismatch) bool { return m.Stream == f.Stream }) {
			lines = append(lines, escape(stream(f.Stream)+brief(f.Format)))
		}
	}
	for _, m := range faulty {
		sent, expected := cmp.Or(brief(m.SourceFormat), "nothing"), brief(m.SinkFormat)
		if sent == expected {
			sent, expected = m.SourceFormat, m.SinkFormat
		}
		lines = append(lines, fmt.Sprintf("<font color=%q>%s<br/>%s</font>", red, escape(stream(m.Stream)+"sends "+sent), escape("expects "+expected)))
	}
	label := when(len(lines) > 0, `<<table border="0"><tr><td>`+strings.Join(lines, "<br/>")+"</td></tr></table>>")
	d.printf("%s [label=%s%s];", edge, cmp.Or(label, `""`), when(len(faulty) > 0, fmt.Sprintf(", color=%q, penwidth=2", red)))
}

// brief leaves the code and the size of a format.
func brief(format string) string {
	text, _, _ := strings.Cut(format, " ")
	return text
}
