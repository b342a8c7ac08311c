package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// UTF8 turns a stream of UTF-16 into UTF-8, and leaves any other as it is. It waits
// for the first two bytes.
func UTF8(r io.Reader) io.Reader {
	from := bufio.NewReader(r)
	// Unlike a file, a socket need not repeat its error.
	start, err := from.Peek(2)
	if err != nil {
		return io.MultiReader(bytes.NewReader(start), failing{err})
	} else if order := utf16Order(start); order != nil {
		return &wide{from: from, order: order}
	}
	return from
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// utf16Order knows UTF-16 by its mark, or by the zero half of a first character
// that is ASCII.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	}
	return nil
}

type wide struct {
	from    *bufio.Reader
	order   binary.ByteOrder
	pending []byte
}

func (w *wide) Read(into []byte) (int, error) {
	for len(w.pending) == 0 || len(w.pending) < len(into) && w.from.Buffered() >= 4 {
		r, err := w.next()
		if err != nil {
			return 0, err
		}
		w.pending = utf8.AppendRune(w.pending, r)
	}
	n := copy(into, w.pending)
	w.pending = w.pending[n:]
	return n, nil
}

// next gives U+FFFD for half of a surrogate pair.
func (w *wide) next() (rune, error) {
	unit, err := w.from.Peek(2)
	if len(unit) == 1 && err == io.EOF {
		return 0, errors.New("UTF-16 text that ends in the middle of a character")
	} else if err != nil {
		return 0, err
	}
	r, size := rune(w.order.Uint16(unit)), 2
	if utf16.IsSurrogate(r) {
		if pair, err := w.from.Peek(4); err == nil {
			if r = utf16.DecodeRune(r, rune(w.order.Uint16(pair[2:]))); r != utf8.RuneError {
				size = 4
			}
		}
	}
	_, err = w.from.Discard(size)
	return r, err
}
