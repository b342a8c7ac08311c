// Package paste undoes what mail, web pages and terminals do to a tool's output.
package paste

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var (
	quoting = regexp.MustCompile(`^(?:[ \t]*[>|])+`)
	// decoration is a log's time stamp, a heading's or a comment's mark, or Markdown's backticks.
	decoration = regexp.MustCompile("^[ \t]*(?:\\[[\\d:./T -]*\\d[:.]\\d+\\]|#+(?: |\t|$)|//|`+)|`+[ \t]*$")
	// markup is a terminal's colours, or a web page's tags.
	markup = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|(?i)</?(?:pre|code|br|p|span|div|details|summary)\b[^<>\n]*>`)
	entity = regexp.MustCompile(`&(?:gt|lt|amp|quot|nbsp|apos|#\d+|#x[[:xdigit:]]+);`)
	// typography is what word processors and blogs put in place of plain signs.
	typography = strings.NewReplacer(
		"“", `"`, "”", `"`, "„", `"`, "″", `"`, "‘", "'", "’", "'", "–", "-", "—", "-", "−", "-", "→", "->", "←", "<-", "×", "x", "…", "...",
		"•", "-", `\_`, "_", `\[`, "[", `\]`, "]", `\-`, "-", `\>`, ">", `\<`, "<",
	)
)

// Lines returns the lines of text as the tool printed them, as far as that can be
// told. Each keeps its line number. Lines that were wrapped stay wrapped.
func Lines(text string) []string {
	lines := strings.Split(text, "\n")
	if isQuotedPrintable(text) {
		decodeQuotedPrintable(lines)
	}
	for i, line := range lines {
		line = entity.ReplaceAllStringFunc(markup.ReplaceAllString(line, ""), html.UnescapeString)
		line = strings.Map(plainRune, typography.Replace(line))
		lines[i] = strings.TrimSpace(decoration.ReplaceAllString(quoting.ReplaceAllString(line, ""), ""))
	}
	return lines
}

func plainRune(r rune) rune {
	switch {
	case r == '\t':
		return r
	case unicode.IsSpace(r):
		return ' '
	case unicode.In(r, unicode.Cc, unicode.Cf):
		return -1
	}
	return r
}

var (
	escape     = regexp.MustCompile(`=[0-9A-F]{2}`)
	signOfMail = regexp.MustCompile(`(?m)^.{60,}=$|^=(?:2E|09|20)|[ \t]=20$|=C2=A0`)
	// A listing of controls has "=" of its own, as in max=20.
	bareEquals = regexp.MustCompile(`\b(?:min|default)=-?\d+\b`)
)

func isQuotedPrintable(text string) bool {
	return !bareEquals.MatchString(text) && (strings.Contains(text, "=3D") || signOfMail.MatchString(text))
}

func decodeQuotedPrintable(lines []string) {
	for i := 0; i < len(lines); {
		var whole strings.Builder
		first, quoted := i, quoting.MatchString(lines[i])
		for more := true; more && i < len(lines); i++ {
			part := lines[i]
			if quoted && i > first && quoting.MatchString(part) {
				part = strings.TrimPrefix(quoting.ReplaceAllString(part, ""), " ")
			}
			part, more = strings.CutSuffix(part, "=")
			whole.WriteString(part)
			lines[i] = ""
		}
		lines[first] = strings.ToValidUTF8(escape.ReplaceAllStringFunc(whole.String(), func(code string) string {
			n, _ := strconv.ParseUint(code[1:], 16, 8) // two hex digits
			return string([]byte{byte(n)})
		}), " ")
	}
}

// Warnings tell what could not be taken as it stands.
type Warnings []string

// Warnf adds a warning about a line, or with 0 about the whole text.
func (w *Warnings) Warnf(line int, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if line > 0 {
		text = fmt.Sprintf("line %d: %s", line, text)
	}
	*w = append(*w, text)
}

// Excerpt quotes the start of a text for a message.
func Excerpt(text string) string {
	const most = 70
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most]) + "..."
	}
	return strconv.Quote(text)
}
