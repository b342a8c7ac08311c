// Package textfile reads text as people really save it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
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
	if data, err = io.ReadAll(UTF8(bytes.NewReader(data))); err != nil {
		return "", err
	}
	// DOS editors end a file with Ctrl-Z.
	text := strings.TrimSuffix(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	// Web pages keep their indentation with no-break spaces.
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text), nil
}
