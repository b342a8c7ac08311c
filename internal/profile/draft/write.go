package draft

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// version is that of the profile format which is written.
const version = "1"

// Lines are kept within these widths where they can be broken.
const (
	lineWidth    = 110
	commentWidth = 100
)

// YAML returns the text of the profile.
func (b *Board) YAML() string {
	root := encode(reflect.ValueOf(b))
	var w writer
	w.comments("", root.notes)
	w.WriteString("version: " + version + "\n")
	for _, section := range root.members {
		if section.scalar != "" {
			w.member("", section)
			continue
		}
		w.WriteByte('\n')
		w.comments("", section.notes)
		w.WriteString(section.key + ":\n")
		for i, member := range section.members {
			if section.key == "entities" && i > 0 {
				w.WriteByte('\n')
			}
			w.member("  ", member)
		}
	}
	return w.String()
}

// YAML returns the text of the part.
func (p *Part) YAML() string {
	root := encode(reflect.ValueOf(p))
	var w writer
	w.comments("", root.notes)
	w.WriteString("version: " + version + "\n")
	for _, member := range root.members {
		w.member("", member)
	}
	return w.String()
}

type writer struct {
	strings.Builder
}

// member writes one item of a list, or one key of a mapping.
func (w *writer) member(indent string, v value) {
	w.comments(indent, v.notes)
	w.line(indent, indent, v)
}

// line writes v behind start, and what does not fit there below it.
func (w *writer) line(start, indent string, v value) {
	head := start + "-"
	if v.key != "" {
		head = start + v.key + ":"
	}
	indent += "  "
	isScalar := func(v value) bool { return v.scalar != "" && len(v.notes) == 0 }
	flow, ok := v.flow()
	switch {
	case len(v.members) == 0, ok && len(head)+len(flow) < lineWidth:
		w.WriteString(head + " " + flow + "\n")
	case v.isList && !slices.ContainsFunc(v.members, func(m value) bool { return !isScalar(m) }):
		var words []string
		for _, m := range v.members {
			words = append(words, m.scalar+",")
		}
		w.WriteString(head + " [\n" + strings.TrimSuffix(fill(indent, words, lineWidth), ",\n") + "]\n")
	case v.key == "" && !v.isList && len(v.members[0].notes) == 0:
		w.line(head+" ", indent, v.members[0])
		for _, m := range v.members[1:] {
			w.member(indent, m)
		}
	default:
		w.WriteString(head + "\n")
		for _, m := range v.members {
			w.member(indent, m)
		}
	}
}

// flow puts a value on one line. It is false for one that would lose comments
// there, or that nests too deep to be read.
func (v value) flow() (string, bool) {
	if v.scalar != "" {
		return v.scalar, true
	}
	var parts []string
	for _, m := range v.members {
		text, ok := m.flow()
		if !ok || len(m.notes) > 0 || !m.isList && len(m.members) > 0 {
			return "", false
		}
		if m.key != "" {
			text = m.key + ": " + text
		}
		parts = append(parts, text)
	}
	if v.isList {
		return "[" + strings.Join(parts, ", ") + "]", true
	}
	return "{" + strings.Join(parts, ", ") + "}", true
}

func (w *writer) comments(indent string, notes Notes) {
	for _, note := range notes {
		words := strings.FieldsFunc(strings.ToValidUTF8(note, "?"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
		w.WriteString(fill(indent+"# ", words, commentWidth))
	}
}

// fill sets words on as few lines as their width allows.
func fill(prefix string, words []string, width int) string {
	var text strings.Builder
	for len(words) > 0 {
		n, length := 1, len(prefix)+len(words[0])
		for ; n < len(words) && length+len(words[n]) < width; n++ {
			length += 1 + len(words[n])
		}
		text.WriteString(prefix + strings.Join(words[:n], " ") + "\n")
		words = words[n:]
	}
	return text.String()
}

// plain matches text that means itself anywhere in YAML, in brackets too.
var plain = regexp.MustCompile(`^(-\d+|\w[\w./+-]*( [\w./+(][\w./+()-]*)*|\d+/\d+ -> \d+/\d+)$`)

// quote keeps text from being read as anything else.
func quote(text string) string {
	if plain.MatchString(text) && !strings.EqualFold(text, "null") && !strings.Contains(text, "...") {
		return text
	}
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case unicode.IsPrint(r):
			quoted.WriteRune(r)
		case r <= 0xffff:
			fmt.Fprintf(&quoted, `\u%04x`, r)
		default:
			fmt.Fprintf(&quoted, `\U%08x`, r)
		}
	}
	return `"` + quoted.String() + `"`
}
