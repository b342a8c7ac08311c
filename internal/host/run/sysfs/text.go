package sysfs

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/vsubdev/vsubdev/internal/host"
)

// maxText is the longest name of a video_device, with its NUL.
const maxText = 64

// line makes users' text fit for an attribute or a property.
func line(text string) string {
	text = host.OneLine(text)
	return strings.ToValidUTF8(text[:min(len(text), maxText-1)], "")
}

// fileName makes users' text one visible element of a path.
func fileName(text string) string {
	text = strings.Map(func(r rune) rune {
		if r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-.:@,", r)) {
			return r
		}
		return '_'
	}, line(text))
	if text == "" || text[0] == '.' {
		return "_" + text
	}
	return text
}

// unique numbers name until it is not taken.
func unique(name string, taken func(string) bool) string {
	candidate := name
	for n := 1; taken(candidate); n++ {
		candidate = name + "." + strconv.Itoa(n)
	}
	return candidate
}
