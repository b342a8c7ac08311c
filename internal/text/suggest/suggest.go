// Package suggest finds the valid name that a mistyped one was meant to be.
package suggest

import (
	"fmt"
	"strings"
)

// maxCompared bounds the work that a very long word can cause.
const maxCompared = 100

// nearest returns the name that needs the fewest edits to become word, whatever
// the letter case. It is empty only if there are no names.
func nearest(word string, names []string) string {
	word = strings.ToLower(strings.Map(narrow, word[:min(len(word), maxCompared)]))
	best, least := "", 0
	for _, name := range names {
		lower := strings.ToLower(name)
		cost := 2 * distance(word, lower)
		if len(word) > 2 && strings.Contains(lower, word) {
			// A shortened name is nearer than a misspelt one.
			cost = min(cost, 2+(len(lower)-len(word))/4)
		}
		if best == "" || cost < least {
			best, least = name, cost
		}
	}
	return best
}

// narrow undoes the full-width letters of an East Asian input method.
func narrow(r rune) rune {
	if '！' <= r && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// Hint returns `; did you mean "name"?` for the end of an error message, or
// nothing if there are no names.
func Hint(word string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest(word, names))
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = min(old[j], row[j-1], old[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = old[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
