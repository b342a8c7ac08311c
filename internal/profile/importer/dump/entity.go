package dump

import (
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// The items of one entity.

func (s *scanner) readEntity(m []string) bool {
	if entityStart.MatchString(m[2]) {
		return false
	}
	e := &Entity{ID: uint32(integer(m[1])), Name: unwrap(m[2]), line: s.line, linkCount: integer(m[4]), routeCount: integer(m[5])}
	e.CountsRoutes = m[5] != ""
	if slices.ContainsFunc(s.dump.Entities, func(other *Entity) bool { return other.ID == e.ID }) {
		s.nextDump()
	}
	pads := integer(m[3])
	if pads > profile.MaxPads || len(s.dump.Entities) == profile.MaxEntities {
		s.warnf("%s is left out: a board has up to %d entities, each with up to %d pads", paste.Excerpt(e.Name), profile.MaxEntities, profile.MaxPads)
		return false
	}
	for range pads {
		e.Pads = append(e.Pads, &Pad{})
	}
	if len(s.dump.Entities) == 0 {
		s.nextDump()
		s.dumps, s.headed = append(s.dumps, s.dump), false
	}
	s.dump.Entities, s.entity, s.pad = append(s.dump.Entities, e), e, nil
	return true
}

// stray notes that the lines from here on are those of an entity whose first
// line was cut out.
func (s *scanner) stray() bool {
	s.entity, s.pad = nil, nil
	return false
}

func (s *scanner) readType(m []string) bool {
	if s.entity == nil || s.entity.Type != "" {
		return s.stray()
	}
	flags, _ := strconv.ParseUint(m[3], 16, 32) // absent in old releases
	s.entity.Type, s.entity.Subtype, s.entity.Flags = strings.ToLower(words(m[1])), strings.ToLower(words(m[2])), uapi.EntityFlags(flags)
	return true
}

func (s *scanner) readNode(m []string) bool {
	if s.entity == nil || s.entity.Node != "" || s.pad != nil {
		return s.stray()
	}
	s.entity.Node = m[1]
	return true
}

func (s *scanner) readRoute(m []string) bool {
	var r devices.Route
	if s.entity == nil || s.pad != nil || len(s.entity.Routes) == v4l2.MaxRoutes || r.UnmarshalText([]byte(m[1])) != nil {
		return false
	}
	flags := list(m[2])
	r.Active = slices.Contains(flags, "ACTIVE")
	for _, flag := range flags {
		if flag != "ACTIVE" && flag != "INACTIVE" {
			s.entity.note("The route flag " + flag + " is not in the kernel's API, and is left out.")
		}
	}
	s.entity.Routes = append(s.entity.Routes, r)
	return true
}

var padFlagNames = map[string]uapi.PadFlags{
	"INPUT": uapi.MEDIA_PAD_FL_SINK, "OUTPUT": uapi.MEDIA_PAD_FL_SOURCE, "INTERNAL": 1 << 3, "UNKNOWN": 0,
}

func (s *scanner) readPad(m []string) bool {
	index := integer(m[1])
	if s.entity == nil || index >= len(s.entity.Pads) || s.entity.Pads[index].seen {
		return s.stray()
	}
	s.pad = s.entity.Pads[index]
	s.pad.seen = true
	for _, word := range list(m[2]) {
		flags, known := padFlagNames[word]
		if !known && flags.UnmarshalText([]byte(word)) != nil {
			s.warnf("ignored the pad flag %s", paste.Excerpt(word))
		}
		s.pad.Flags |= flags
	}
	return true
}

func (s *scanner) readLink(m []string) bool {
	if s.pad == nil || strings.Contains(m[2], "\n-") || strings.Contains(m[2], "\n<") {
		return false
	}
	l := end{line: s.line, outgoing: m[1] == "->", name: unwrap(m[2]), pad: uint32(integer(m[3]))}
	for _, word := range list(m[4]) {
		switch word {
		case "ENABLED", "ACTIVE":
			l.flags |= uapi.MEDIA_LNK_FL_ENABLED
		case "IMMUTABLE":
			l.flags |= uapi.MEDIA_LNK_FL_IMMUTABLE
		case "DYNAMIC":
			l.flags |= uapi.MEDIA_LNK_FL_DYNAMIC
		default:
			s.warnf("ignored the link flag %s", paste.Excerpt(word))
		}
	}
	s.pad.ends = append(s.pad.ends, l)
	return true
}

func (e *Entity) note(text string) {
	if !slices.Contains(e.Notes, text) {
		e.Notes = append(e.Notes, text)
	}
}
