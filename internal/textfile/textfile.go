// Package textfile reads text as people really save it.
package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxSize is the largest file that is read, in bytes.
const MaxSize = 2 << 20

// ReadFile is Read for a path. Its errors name the file.
func ReadFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	text, err := Read(f)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// Read returns UTF-8 or UTF-16 text, with or without a byte order mark, as UTF-8
// with plain spaces and line feeds.
func Read(r io.Reader) (string, error) {
	text, err := decode(r)
	if err != nil {
		return "", err
	}
	if strings.ContainsRune(text, 0) {
		return "", errors.New("binary data, not text")
	}
	if line := firstLegacyLine(text); line > 0 {
		return "", fmt.Errorf("line %d is in a legacy code page; save the file as UTF-8", line)
	}
	return text, nil
}

// ReadLog is Read for mail and console logs, in which a stray byte must not cost
// the rest. Zero bytes are left out, and what is not UTF-8 becomes "?". It returns
// the first line with such text, or 0.
func ReadLog(r io.Reader) (text string, legacyLine int, err error) {
	text, err = decode(r)
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", ""), "?"), firstLegacyLine(text), err
}

func firstLegacyLine(text string) int {
	return 1 + slices.IndexFunc(strings.Split(text, "\n"), func(line string) bool { return !utf8.ValidString(line) })
}

func decode(r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if err != nil {
		return "", err
	}
	if len(data) > MaxSize {
		return "", fmt.Errorf("larger than the limit of %d MiB", MaxSize>>20)
	}
	text := string(data)
	if order := utf16Order(data); order != nil {
		if len(data)%2 != 0 {
			return "", errors.New("UTF-16 text that ends in the middle of a character")
		}
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	// DOS editors end a file with Ctrl-Z.
	text = strings.TrimSuffix(strings.TrimLeft(text, "\ufeff"), "\x1a")
	// Web pages keep their indentation with no-break spaces.
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text), nil
}

// utf16Order knows UTF-16 by its mark, or by the zero half of a first character
// that is ASCII.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
		return nil
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	}
	return nil
}
