package dump

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/uapi"
)

// end is a link as one of its two pads lists it.
type end struct {
	line     int
	outgoing bool
	// name and pad are those of the other end.
	name  string
	pad   uint32
	flags uapi.LinkFlags
	// paired is set once the other end has made the link.
	paired bool
}

const directions = uapi.MEDIA_PAD_FL_SINK | uapi.MEDIA_PAD_FL_SOURCE

func direction(sink bool) uapi.PadFlags {
	if sink {
		return uapi.MEDIA_PAD_FL_SINK
	}
	return uapi.MEDIA_PAD_FL_SOURCE
}

// linker joins the ends of links.
type linker struct {
	*Dump
	// byName ignores spaces, which wrapping adds and removes.
	byName map[string][]*Entity
	made   map[Link]bool
}

// finish makes the links, and tells what the dump lacks.
func (d *Dump) finish() {
	l := linker{Dump: d, byName: map[string][]*Entity{}, made: map[Link]bool{}}
	listed := d.Entities
	for _, e := range listed {
		l.byName[squeeze(e.Name)] = append(l.byName[squeeze(e.Name)], e)
		for i, p := range e.Pads {
			if f := p.Flags & directions; f == directions || f == 0 && len(p.ends) > 0 {
				p.Flags = p.Flags&^directions | direction(len(p.ends) > 0 && !p.ends[0].outgoing)
				d.Warnings.Warnf(e.line, "pad %d of %q is not either a sink or a source; it becomes %v", i, e.Name, p.Flags&directions)
			}
		}
	}
	// Sources go first, since they list their links in the driver's order.
	for _, outgoing := range [...]bool{true, false} {
		for _, e := range listed {
			for i, p := range e.Pads {
				for j := range p.ends {
					if here := &p.ends[j]; here.outgoing == outgoing && !here.paired {
						l.join(e, uint32(i), here)
					}
				}
			}
		}
	}
	d.reportGaps(listed)
}

func (l *linker) join(e *Entity, pad uint32, here *end) {
	var remote *Entity
	if e.Pads[pad].IsSink() != here.outgoing && len(l.Links) < profile.MaxLinks {
		remote = l.remote(e, pad, here)
	}
	link := Link{Source: e, SourcePad: pad, Sink: remote, SinkPad: here.pad}
	if !here.outgoing {
		link = Link{Source: remote, SourcePad: here.pad, Sink: e, SinkPad: pad}
	}
	if remote == nil || l.made[link] {
		l.Warnings.Warnf(here.line, "ignored the link of %q:%d with %q:%d: it is no new link from a source pad to a sink pad", e.Name, pad, here.name, here.pad)
		return
	}
	remote.Pads[here.pad].Flags |= direction(here.outgoing)
	l.made[link], link.Flags = true, here.flags
	l.Links = append(l.Links, link)
}

// remote finds the entity at the other end. Of several with its name, that is the
// first that lists the link too.
func (l *linker) remote(e *Entity, pad uint32, here *end) *Entity {
	namesakes := l.byName[squeeze(here.name)]
	if len(namesakes) == 0 && len(l.Entities) < profile.MaxEntities {
		namesakes = []*Entity{{Name: here.name, Missing: true}}
		l.byName[squeeze(here.name)], l.Entities = namesakes, append(l.Entities, namesakes[0])
	}
	var fitting *Entity
	for _, other := range namesakes {
		for other.Missing && len(other.Pads) <= int(here.pad) && here.pad < profile.MaxPads {
			other.Pads = append(other.Pads, &Pad{})
		}
		if int(here.pad) >= len(other.Pads) || other.Pads[here.pad].Flags&direction(!here.outgoing) != 0 {
			continue
		}
		ends := other.Pads[here.pad].ends
		i := slices.IndexFunc(ends, func(there end) bool {
			return !there.paired && there.outgoing != here.outgoing && there.pad == pad && squeeze(there.name) == squeeze(e.Name)
		})
		if i >= 0 && here.outgoing {
			if ends[i].paired = true; ends[i].flags != here.flags {
				l.Warnings.Warnf(ends[i].line, "the link from %q:%d has other flags at its source, which are taken", e.Name, pad)
			}
			return other
		}
		fitting = cmp.Or(fitting, other)
	}
	return fitting
}

// reportGaps also gives a direction to the pads of which nothing is known.
func (d *Dump) reportGaps(listed []*Entity) {
	var missing []string
	for _, e := range d.Entities {
		var unseen []int
		links := 0
		for i, p := range e.Pads {
			if links += len(p.ends); !p.seen || p.Flags&directions == 0 {
				unseen = append(unseen, i)
			}
			if p.Flags&directions == 0 {
				// Sinks usually come first.
				p.Flags |= direction(slices.ContainsFunc(e.Pads[i:], (*Pad).IsSink) || i == 0 && (len(e.Pads) > 1 || e.Type == TypeNode))
			}
		}
		if e.Missing {
			missing = append(missing, fmt.Sprintf("%q", e.Name))
		} else if gaps := e.gaps(unseen, links); gaps != nil {
			d.Warnings.Warnf(e.line, "%q is incomplete: it lacks %s", e.Name, strings.Join(gaps, ", "))
		}
	}
	if missing != nil {
		d.Warnings.Warnf(0, "the dump is truncated: links lead to entities that are missing, which get stand-ins: %s", strings.Join(missing, ", "))
	}
	if d.announced > len(listed) {
		d.Warnings.Warnf(0, "the dump is truncated: it has %d of the %d entities that media-ctl found", len(listed), d.announced)
	}
}

func (e *Entity) gaps(unseen []int, links int) (gaps []string) {
	if e.Type == "" {
		gaps = append(gaps, "its type")
	}
	if unseen != nil {
		gaps = append(gaps, fmt.Sprint("the pads ", unseen))
	}
	if links < e.linkCount {
		gaps = append(gaps, fmt.Sprintf("%d of its %d links", e.linkCount-links, e.linkCount))
	}
	if len(e.Routes) < e.routeCount {
		gaps = append(gaps, fmt.Sprintf("%d of its %d routes", e.routeCount-len(e.Routes), e.routeCount))
	}
	return gaps
}
