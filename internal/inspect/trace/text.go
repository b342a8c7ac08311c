package trace

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

// slow is the duration from which a call's is shown.
const slow = 10 * time.Millisecond

// String writes the line for a terminal. It leaves out fields that are zero, and
// those of the result that the call has not changed.
func (l Line) String() string {
	clock := l.Time.Local().Format("15:04:05.000000")
	switch l.Type {
	case Start:
		return fmt.Sprintf("%s trace started on %s", clock, l.Time.Local().Format(time.DateOnly))
	case Lost:
		return fmt.Sprintf("%s lost %d lines: the reader was too slow", clock, l.Lost)
	}
	who := l.Node
	if l.Entity != "" {
		who += " " + strconv.Quote(l.Entity)
	}
	arg := fields(l.Arg)
	text := fmt.Sprintf("%s %s[%d] %s %s(%s) = %s", clock, cmp.Or(l.Process, "?"), l.PID, who,
		cmp.Or(l.Ioctl, l.Type), join(arg, nil), cmp.Or(l.Errno, "0"))
	if l.Reason != "" {
		text += " (" + l.Reason + ")"
	}
	if result := join(fields(l.Result), arg); result != "" {
		text += " {" + result + "}"
	}
	if len(l.Blocks) > 0 {
		text += " blocks=[" + strings.Join(l.Blocks, " ") + "]"
	}
	if l.Duration >= slow {
		text += fmt.Sprintf(" <%v>", l.Duration.Round(time.Millisecond))
	}
	return textfile.Printable(text)
}

// A field is a member of an object, or without a key any other value.
type field struct{ key, text string }

// fields keeps the order of an object's members, which is that of the struct.
func fields(raw json.RawMessage) []field {
	d := json.NewDecoder(bytes.NewReader(raw))
	d.UseNumber()
	first, err := d.Token()
	if err != nil {
		return nil
	} else if first != json.Delim('{') {
		return []field{{text: value(d, first)}}
	}
	return members(d)
}

func members(d *json.Decoder) (all []field) {
	for d.More() {
		key, _ := d.Token()
		first, err := d.Token()
		if err != nil {
			break
		}
		all = append(all, field{fmt.Sprint(key), value(d, first)})
	}
	_, _ = d.Token()
	return all
}

// value reads the rest of the value that starts with first.
func value(d *json.Decoder, first json.Token) string {
	switch first {
	case json.Delim('{'):
		return "{" + join(members(d), nil) + "}"
	case json.Delim('['):
		var items []string
		for token, err := d.Token(); err == nil && token != json.Delim(']'); token, err = d.Token() {
			items = append(items, value(d, token))
		}
		return "[" + strings.Join(items, " ") + "]"
	}
	if text, ok := first.(string); ok && (text == "" || strings.ContainsAny(text, ` "={}[]`)) {
		return strconv.Quote(text)
	}
	return fmt.Sprint(first)
}

var (
	blanks = []string{"0", `""`, "{}", "[]", "none", "default", "any", "0x0", "0/0", "(0,0)/0x0"}
	// telling holds the keys whose zero says something.
	telling = []string{"", "pad", "index", "value", "count", "sequence"}
)

// join writes the fields that differ from those in before, where a field that is
// missing counts as blank.
func join(all, before []field) string {
	var words []string
	for _, f := range all {
		changed := slices.ContainsFunc(before, func(b field) bool { return b.key == f.key })
		if slices.Contains(before, f) || !changed && slices.Contains(blanks, f.text) && !slices.Contains(telling, f.key) {
			continue
		}
		words = append(words, strings.TrimPrefix(f.key+"="+f.text, "="))
	}
	return strings.Join(words, " ")
}
