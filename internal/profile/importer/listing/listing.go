// Package listing reads what v4l2-ctl prints of a node: with -l or -L, --all,
// --list-formats-ext and --list-inputs.
package listing

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/uapi"
)

// Listing is of one node.
type Listing struct {
	// Line is where it starts, and Device the node that the command above it names, if any.
	Line   int
	Device string
	// Node is nil in a listing of controls alone.
	Node     *Node
	Controls []*Control
	Warnings paste.Warnings
}

// Control is one control. What the listing does not show is zero.
type Control struct {
	Line int
	Key  string
	ID   uapi.ControlID
	// Heading is that of the control's class, such as "User Controls".
	Heading string
	Type    uapi.ControlType
	// Numbers holds min, max, step, default and value, as far as they are there.
	Numbers map[string]int64
	// Text is the value of a string or of an area.
	Text  *string
	Dims  []uint32
	Flags uapi.ControlFlags
	// Items is a menu's items by index, those of an integer menu in decimal.
	Items map[int64]string
	// AllItems is false if Items has at most the current one.
	AllItems bool
}

var (
	controlLine = regexp.MustCompile(`(?i)^(\w+)\s*?(?:\s(0x[[:xdigit:]]{1,8}))?\s*\(([a-z][\w-]*)\)\s*:(.*)$`)
	itemLine    = regexp.MustCompile(`^(\d{1,9}):\s*(.*)$`)
	headingLine = regexp.MustCompile(`(?i)^[\w -]{1,30} Controls$`)
	// restLine is what wrapping leaves of a control.
	restLine = regexp.MustCompile(`(?i)^\S*=|^\(|^[^(]*\)(?:\s+flags=.*)?$|^[\w,-]+(?:,\s*[\w-]+)*,?$|^\S+\s+(?:\w+=|\()`)
)

// Parse reads a whole text as the listing of one node.
func Parse(text string) (*Listing, error) {
	if l := read(paste.Lines(text), 1); l != nil {
		return l, nil
	}
	return nil, errors.New("this is not the output of `v4l2-ctl -l`, `-L`, `--all` or `--list-formats-ext`: " +
		"no line reads like \"exposure 0x00980911 (int) : min=4 max=1759\" or \"[0]: 'YUYV'\"")
}

// read returns nil for lines that tell nothing of a node.
func read(lines []string, firstLine int) *Listing {
	l := Listing{Line: firstLine}
	l.Node = readNode(lines, firstLine, &l.Warnings)
	var heading string
	var last *Control
	var pending []skipped
	for i := 0; i < len(lines); i++ {
		first, line := firstLine+i, lines[i]
		m, length := controlAt(lines[i:])
		item := itemLine.FindStringSubmatch(line)
		switch {
		case line == "":
			continue
		case m != nil:
			var rest []string
			for i += length - 1; i+1 < len(lines) && continues(lines[i+1:]); i++ {
				rest = append(rest, lines[i+1])
			}
			last = l.add(&Control{Line: first, Key: strings.ToLower(m[1]), Heading: heading}, m[2], m[3], m[4], rest)
		case item != nil && last != nil && last.isMenu():
			l.addItem(last, first, item[1], item[2])
		case headingLine.MatchString(line):
			heading, last = line, nil
		default:
			pending = append(pending, skipped{first, line, len(l.Controls) > 0 || heading != ""})
			continue
		}
		l.report(pending, true)
		pending = nil
	}
	l.report(pending, false)
	if len(l.Controls) == 0 && l.Node == nil {
		return nil
	}
	return &l
}

// controlAt matches a control that starts in the first line. Its id, its type and
// its colon may each be wrapped to a line of their own.
func controlAt(lines []string) (m []string, length int) {
	for length = 1; length <= min(len(lines), 4) && lines[0] != ""; length++ {
		m = controlLine.FindStringSubmatch(strings.Join(lines[:length], " "))
		if m != nil && !strings.HasPrefix(m[1], "0x") {
			return m, length
		}
	}
	return nil, 0
}

func continues(lines []string) bool {
	m, _ := controlAt(lines)
	return m == nil && restLine.MatchString(lines[0]) && !itemLine.MatchString(lines[0]) && !headingLine.MatchString(lines[0])
}

type skipped struct {
	line  int
	text  string
	begun bool
}

var ofControls = regexp.MustCompile(`\b(?:min|max|default|value)=|0x00[[:xdigit:]]{6}|^error \d+ getting|^\.\.\.`)

// report leaves out the prompts and the prose before and after a listing.
func (l *Listing) report(lines []skipped, moreFollows bool) {
	for _, s := range lines {
		if s.begun && moreFollows || ofControls.MatchString(s.text) {
			l.Warnings.Warnf(s.line, "ignored %s", paste.Excerpt(s.text))
		}
	}
}

func (c *Control) isMenu() bool {
	return c.Type == uapi.V4L2_CTRL_TYPE_MENU || c.Type == uapi.V4L2_CTRL_TYPE_INTEGER_MENU
}

func (l *Listing) add(c *Control, id, kind, settings string, rest []string) *Control {
	n, _ := strconv.ParseUint(strings.ToLower(id), 0, 32) // absent in old releases
	if c.Type.UnmarshalText([]byte(kind)) != nil {
		l.Warnings.Warnf(c.Line, "%s is left out: its type %s is not known", c.Key, paste.Excerpt(kind))
		return nil
	}
	c.ID, c.Numbers, c.Items = uapi.ControlID(n), map[string]int64{}, map[int64]string{}
	l.readSettings(c, strings.Join(append([]string{settings}, rest...), "\n"))
	l.Controls = append(l.Controls, c)
	return c
}

func (l *Listing) addItem(c *Control, line int, index, text string) {
	if !c.AllItems {
		clear(c.Items)
	}
	c.AllItems = true
	n, _ := strconv.ParseInt(index, 10, 64) // digits
	if !c.setItem(n, text) {
		l.Warnings.Warnf(line, "ignored the item %s of %s", paste.Excerpt(text), c.Key)
	}
}

func (c *Control) setItem(index int64, text string) bool {
	if c.Type == uapi.V4L2_CTRL_TYPE_INTEGER_MENU {
		text, _, _ = strings.Cut(text, " ")
		if _, err := strconv.ParseInt(text, 10, 64); err != nil {
			return false
		}
	}
	c.Items[index] = text
	return true
}
