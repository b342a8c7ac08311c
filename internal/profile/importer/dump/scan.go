package dump

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/uapi"
)

// scanner reads items, not lines: indentation means nothing, and an item can be
// wrapped at any space. An item starts a line or follows another, so that the
// commands and the prose around a dump are not taken for a part of it.
type scanner struct {
	rest string
	line int

	dumps []*Dump
	// dump is among dumps once it has an entity.
	dump   *Dump
	entity *Entity
	pad    *Pad
	// headed is set by the lines that announce the header.
	headed bool
	// skipped holds the text that was not understood since the last item.
	skipped []skipped
	// codes numbers the bus codes that the kernel does not know.
	codes map[string]uapi.BusCode
}

type skipped struct {
	line int
	text string
}

func newScanner(text string) *scanner {
	return &scanner{rest: text, line: 1, dump: &Dump{Header: Header{}}, codes: map[string]uapi.BusCode{}}
}

// A rule reads one kind of item, and returns false where that has no place.
type rule struct {
	pattern *regexp.Regexp
	read    func(s *scanner, m []string) bool
}

// item compiles a pattern in which a space stands for any white space.
func item(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(?:` + strings.ReplaceAll(pattern, " ", `\s+`) + `)`)
}

const (
	number = `(\d{1,9})`
	// name can hold anything, and be wrapped once.
	name = `([^\n]*?(?:\n[^\n]*?)??)`
	// maxItem bounds the text that a pattern searches.
	maxItem = 1024
)

var rules = []rule{
	{item(`(?:[-*+]\s*)?entity ` + number + `:[\s]?` + name + `\s?\(` + number + ` pads?, ` + number + ` links?(?:, ` + number + ` routes?)?\)`), (*scanner).readEntity},
	{item(`type (V4L2 subdev|Node|Unknown) subtype (\w+(?: (?:FE|DEMUX|DVR|CA|NET)\b)?)(?: flags (?:0x)?([[:xdigit:]]{1,8})\b)?`), (*scanner).readType},
	{item(`device node name (/[\w./-]*)`), (*scanner).readNode},
	{item(`routes:`), func(s *scanner, _ []string) bool { return s.entity != nil }},
	{item(`(\d{1,5}/\d{1,5}\s*->\s*\d{1,5}/\d{1,5})\s*\[([\w\s,]*)\]`), (*scanner).readRoute},
	{item(`pad\s*` + number + `:(?:\s*(` + padFlag + `(?:,\s*\w+)*))?`), (*scanner).readPad},
	{item(`(->|<-)\s*["']` + name + `["']:\s*(?:pad)?` + number + `\s*\[([\w\s,]*)\]`), (*scanner).readLink},
	{item(`\[\s*(dv\.[^\[\]]*)\]`), (*scanner).readTimings},
	{item(`\[(\w+) (\d+x\d+)(?: (\(-?\d+,-?\d+\)/\d+x\d+))?\]`), (*scanner).readOldFormat},
	{item(`\[\s*((?:stream|fmt):[^\[\]]*)\]`), (*scanner).readFormat},
	{item(`\[\s*((?:stream|fmt):[^\[\]\n]*(?:\n(?:crop|compose)[^\[\]\n]*)*)`), (*scanner).readCutFormat},

	{item(`Media controller API version ([\d.]+)`), (*scanner).readVersion},
	{item(`Media device information|Opening media device \S+|Enumerating entities`), (*scanner).readHeading},
	{item(`Found ` + number + ` entities`), (*scanner).readCount},
	{item(`Device topology`), (*scanner).readHeading},
	{item(`Enumerating pads and links|-{8,}`), func(*scanner, []string) bool { return true }},
	{item(`(driver version|driver|model|serial|bus info|hw revision)\b([^\n]*)`), (*scanner).readHeader},
}

const padFlag = `(?:sink|source|input|output|unknown|must_connect|0x[[:xdigit:]]+)\b`

var (
	entityStart = regexp.MustCompile(`(?i)(?:^|- )entity \d+:`)
	// topology matches text that can hardly be anything but a piece of a dump.
	topology = regexp.MustCompile(`(?i)^(?:pad\d+:|->|<-|\[(?:fmt|stream|dv|$)|crop|compose|type (?:V4L2|Node)|device node|- ent|\d+/\d+ ->)`)
	ellipsis = regexp.MustCompile(`(?i)^[\[(<]?\s*(?:\.{2,}|snip)\s*[\])>]?$`)
)

func (s *scanner) scan() {
	for {
		s.advance(len(s.rest) - len(strings.TrimLeft(s.rest, " \t\n")))
		if s.rest == "" {
			s.reportSkipped(false)
			return
		}
		if !s.readItem() {
			s.skip()
		}
	}
}

func (s *scanner) advance(n int) {
	s.line += strings.Count(s.rest[:n], "\n")
	s.rest = s.rest[n:]
}

func (s *scanner) window() string { return s.rest[:min(len(s.rest), maxItem)] }

func (s *scanner) readItem() bool {
	for _, r := range rules {
		if m := r.pattern.FindStringSubmatch(s.window()); m != nil && r.read(s, m) {
			s.reportSkipped(s.entity != nil)
			s.advance(len(m[0]))
			return true
		}
	}
	return false
}

// skip passes over the rest of a line, or up to an entity on it.
func (s *scanner) skip() {
	text, _, _ := strings.Cut(s.window(), "\n")
	if at := entityStart.FindStringIndex(text); at != nil && at[0] > 0 {
		text = text[:at[0]]
	} else if at != nil {
		// What follows belongs to an entity that could not be read.
		s.entity, s.pad = nil, nil
	}
	s.skipped = append(s.skipped, skipped{s.line, strings.TrimSpace(text)})
	s.advance(len(text))
}

// reportSkipped tells of all text between the items of a topology. Before and
// after it, prompts and prose are to be expected.
func (s *scanner) reportSkipped(inside bool) {
	lines := slices.DeleteFunc(s.skipped, func(l skipped) bool {
		if ellipsis.MatchString(l.text) {
			s.dump.Warnings.Warnf(l.line, "a part of the dump is left out here")
			return true
		}
		return !topology.MatchString(l.text) && !entityStart.MatchString(l.text) && (!inside || s.dump.Entities[0].line >= l.line)
	})
	switch len(lines) {
	case 0:
	case 1:
		s.dump.Warnings.Warnf(lines[0].line, "ignored %s", paste.Excerpt(lines[0].text))
	default:
		s.dump.Warnings.Warnf(lines[0].line, "ignored %s and what follows, up to line %d", paste.Excerpt(lines[0].text), lines[len(lines)-1].line)
	}
	s.skipped = s.skipped[:0]
}

func (s *scanner) warnf(format string, args ...any) { s.dump.Warnings.Warnf(s.line, format, args...) }

// nextDump ends the current dump, if that has begun.
func (s *scanner) nextDump() {
	if len(s.dump.Entities) > 0 {
		s.reportSkipped(false)
		s.dump, s.entity, s.pad = &Dump{Header: Header{}}, nil, nil
	}
	if s.dump.Line == 0 {
		s.dump.Line = s.line
	}
}

func (s *scanner) readHeading([]string) bool {
	s.nextDump()
	s.headed = true
	return true
}

func (s *scanner) readVersion(m []string) bool {
	s.readHeading(m)
	s.dump.Header[APIVersion] = m[1]
	return true
}

func (s *scanner) readCount(m []string) bool {
	s.nextDump()
	s.dump.announced = integer(m[1])
	return true
}

func (s *scanner) readHeader(m []string) bool {
	// Without a heading, only its alignment tells a header from a sentence.
	// v4l2-ctl has some of the same keys, with a colon.
	if strings.HasPrefix(strings.TrimSpace(m[2]), ":") {
		return false
	}
	if len(s.dump.Entities) > 0 || !s.headed && m[2] != "" && !strings.HasPrefix(m[2], "  ") || entityStart.MatchString(m[2]) {
		return false
	}
	s.dump.Header[strings.ToLower(words(m[1]))] = strings.TrimSpace(m[2])
	return true
}

// integer reads digits that a pattern matched, or nothing.
func integer(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func words(text string) string { return strings.Join(strings.Fields(text), " ") }

func squeeze(text string) string { return strings.Join(strings.Fields(text), "") }

// unwrap keeps the spaces of a name, which may even end in one.
func unwrap(text string) string {
	return strings.NewReplacer("\n", " ", "\t", " ").Replace(strings.Trim(text, "\n"))
}

// list splits flags that are joined by commas.
func list(text string) []string {
	return strings.FieldsFunc(strings.ToUpper(squeeze(text)), func(r rune) bool { return r == ',' })
}
