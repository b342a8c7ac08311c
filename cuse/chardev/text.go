package chardev

import (
	"fmt"
	"strings"
	"unicode"
)

// String gives a number as sysfs does.
func (n Number) String() string { return fmt.Sprintf("%d:%d", n.Major, n.Minor) }

// ParseNumber is the reverse of String. It ignores what follows the number.
func ParseNumber(text string) (n Number, err error) {
	_, err = fmt.Sscanf(text, "%d:%d", &n.Major, &n.Minor)
	return n, err
}

// OneLine turns the control characters of a name into spaces, so that it cannot
// add a line to an attribute or a property.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
