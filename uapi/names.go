package uapi

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/text/suggest"
)

// noMembers is the text of an empty set.
const noMembers = "none"

type unsigned interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

type named[T unsigned] struct {
	value T
	text  string
}

// A nameTable converts the values of one type to text and back.
type nameTable[T unsigned] struct {
	what     string   // the type, in an error message
	example  string   // offered by an error in place of a list that is too long
	prefixes []string // of the kernel's names; optional in input
	set      bool     // values are combinations of the named ones
	names    []named[T]
	aliases  []named[T] // read, never written
}

func (t *nameTable[T]) list() []string {
	return collect(t.names, func(n named[T]) string { return n.text })
}

func (t *nameTable[T]) format(v T) string {
	if t.set {
		return t.formatSet(v)
	}
	for _, n := range t.names {
		if n.value == v {
			return n.text
		}
	}
	return hex(v)
}

func (t *nameTable[T]) formatSet(v T) string {
	if v == 0 {
		return noMembers
	}
	var members []string
	for _, n := range t.names {
		if v&n.value == n.value {
			members = append(members, n.text)
			v &^= n.value
		}
	}
	if v != 0 {
		members = append(members, hex(v))
	}
	return strings.Join(members, ",")
}

// parse leaves *dst alone if it fails.
func (t *nameTable[T]) parse(dst *T, text []byte) error {
	words := []string{string(text)}
	if t.set {
		words = strings.Split(string(text), ",")
	}
	var all T
	for _, word := range words {
		v, err := t.parseWord(strings.TrimSpace(word))
		if err != nil {
			return err
		}
		all |= v
	}
	*dst = all
	return nil
}

func (t *nameTable[T]) parseWord(word string) (T, error) {
	if t.set && (word == "" || strings.EqualFold(word, noMembers)) {
		return 0, nil
	}
	key := fold(word)
	for _, prefix := range t.prefixes {
		key = strings.TrimPrefix(key, prefix)
	}
	// Names come before numbers: "709" is a transfer function's name.
	for _, n := range slices.Concat(t.names, t.aliases) {
		if fold(n.text) == key {
			return n.value, nil
		}
	}
	// A leading zero does not mean octal.
	digits, base := fold(word), 10
	if rest, ok := strings.CutPrefix(digits, "0X"); ok {
		digits, base = rest, 16
	}
	n, err := strconv.ParseUint(digits, base, 64)
	switch {
	case err == nil && uint64(T(n)) == n:
		return T(n), nil
	case err == nil:
		return 0, fmt.Errorf("%s %s is out of range: the largest is %s", t.what, word, hex(^T(0)))
	case t.example != "":
		return 0, fmt.Errorf("unknown %s %q: want a name such as %s, or a number%s", t.what, word, t.example, suggest.Hint(key, t.list()))
	default:
		return 0, fmt.Errorf("unknown %s %q: want one of %s%s", t.what, word, strings.Join(t.list(), ", "), suggest.Hint(key, t.list()))
	}
}

// fold gives all the spellings of a name the kernel's form.
func fold(name string) string { return strings.ToUpper(strings.ReplaceAll(name, "-", "_")) }

func hex[T unsigned](v T) string { return "0x" + strconv.FormatUint(uint64(v), 16) }

// collect returns f of each row.
func collect[Row, T any](rows []Row, f func(Row) T) []T {
	out := make([]T, len(rows))
	for i, row := range rows {
		out[i] = f(row)
	}
	return out
}
