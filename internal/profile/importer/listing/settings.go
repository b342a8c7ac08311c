package listing

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
	"github.com/vsubdev/vsubdev/uapi"
)

var (
	// A terminal wraps a line anywhere, so a key can hold a line break.
	settingKey  = regexp.MustCompile(`(?i)(?:^|\s)(` + breakable("min|max|step|default|value|flags|dims|elems") + `)=`)
	stringValue = regexp.MustCompile(`(?s)\bvalue='(.*)'`)
	labelled    = regexp.MustCompile(`(?s)^([^(]*)\((.*)\)$`)
	dimension   = regexp.MustCompile(`\[(\d{1,9})\]`)
	oneLine     = strings.NewReplacer("\n", " ")
	noSpace     = strings.NewReplacer("\n", "", " ", "", "\t", "")
)

func breakable(words string) string {
	var pattern strings.Builder
	for _, r := range words {
		pattern.WriteRune(r)
		if r != '|' {
			pattern.WriteString(`\n?`)
		}
	}
	return pattern.String()
}

// readSettings reads what follows a control's colon.
func (l *Listing) readSettings(c *Control, text string) {
	if m := stringValue.FindStringSubmatch(text); m != nil {
		c.Text, text = new(strings.NewReplacer(`\n`, "\n", `\r`, "\r", `\f`, "\f", `\\`, `\`, `\'`, "'", `\"`, `"`).Replace(oneLine.Replace(m[1]))), strings.Replace(text, m[0], "", 1)
	}
	// Old releases print an array's dimensions without a key.
	for _, m := range dimension.FindAllStringSubmatch(text, -1) {
		n, _ := strconv.ParseUint(m[1], 10, 32) // digits
		if !c.isMenu() {
			c.Dims, text = append(c.Dims, uint32(n)), strings.Replace(text, m[0], "", 1)
		}
	}
	keys := settingKey.FindAllStringSubmatchIndex(text, -1)
	for i, at := range keys {
		end := len(text)
		if i+1 < len(keys) {
			end = keys[i+1][0]
		}
		key, value := strings.ToLower(noSpace.Replace(text[at[2]:at[3]])), strings.TrimSpace(text[at[1]:end])
		if !l.readSetting(c, key, value) {
			l.Warnings.Warnf(c.Line, "ignored %s of %s", paste.Excerpt(key+"="+oneLine.Replace(value)), c.Key)
		}
	}
}

func (l *Listing) readSetting(c *Control, key, value string) bool {
	switch {
	case key == "dims", key == "elems":
		return true
	case key == "flags":
		for word := range strings.SplitSeq(noSpace.Replace(value), ",") {
			var flag uapi.ControlFlags
			if flag.UnmarshalText([]byte(word)) != nil {
				l.Warnings.Warnf(c.Line, "ignored the flag %s of %s", paste.Excerpt(word), c.Key)
			}
			c.Flags |= flag
		}
		return true
	case key == "value" && controls.IsShape(c.Type):
		c.Text = &value
		return true
	}
	label := labelled.FindStringSubmatch(value)
	if label != nil {
		value = label[1]
	}
	n, ok := integer(value)
	if !ok {
		// A prompt or a word of prose may follow on the next line.
		first, _, _ := strings.Cut(value, "\n")
		if n, ok = integer(first); !ok {
			return false
		}
	}
	if c.Type == uapi.V4L2_CTRL_TYPE_BITMASK {
		n = int64(uint32(n))
	}
	c.Numbers[key] = n
	return label == nil || key == "value" && c.isMenu() && c.setItem(n, oneLine.Replace(label[2]))
}

func integer(text string) (int64, bool) {
	text = strings.ToLower(noSpace.Replace(text))
	if digits, ok := strings.CutPrefix(text, "0x"); ok {
		n, err := strconv.ParseUint(digits, 16, 64)
		return int64(n), err == nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	return n, err == nil
}
