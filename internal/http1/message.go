// Package http1 is the HTTP/1.1 of the control socket, on both sides. It stands in
// for net/http, whose TLS and HTTP/2 would be a third of the program, and be loaded
// twice at every `vsubdevd run`.
package http1

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// maxHead bounds the first line and the fields of a message together.
const maxHead = 1 << 20

// A head is what comes before a message's body.
type head struct {
	first string
	// fields has names and values in lower case. A repeated field is a list.
	fields map[string]string
}

// lines reads the lines that frame a message, up to maxHead bytes of them.
type lines struct {
	from *bufio.Reader
	used int
}

func (l *lines) next() (string, error) {
	var line []byte
	for {
		part, err := l.from.ReadSlice('\n')
		line = append(line, part...)
		switch l.used += len(part); {
		case l.used > maxHead:
			return "", fmt.Errorf("the head is larger than the limit of %d MiB", maxHead>>20)
		case err == nil:
			return strings.TrimSuffix(string(line[:len(line)-1]), "\r"), nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return "", cutShort(err)
		}
	}
}

func cutShort(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// fields reads up to an empty line.
func (l *lines) fields() (map[string]string, error) {
	values := map[string][]string{}
	for {
		line, err := l.next()
		if err != nil {
			return nil, err
		} else if line == "" {
			break
		}
		name, value, ok := strings.Cut(strings.ToLower(line), ":")
		if !ok || name == "" || strings.ContainsAny(name, " \t") {
			return nil, fmt.Errorf("%.80q is not NAME: VALUE", line)
		}
		values[name] = append(values[name], strings.Trim(value, " \t"))
	}
	fields := make(map[string]string, len(values))
	for name, list := range values {
		fields[name] = strings.Join(list, ",")
	}
	return fields, nil
}

func readHead(from *bufio.Reader) (h head, err error) {
	l := lines{from: from}
	// Some clients send a line break after a body.
	for h.first == "" && err == nil {
		h.first, err = l.next()
	}
	if err == nil {
		h.fields, err = l.fields()
	}
	return h, err
}

// lists tells whether a word is among the values of a field.
func (h head) lists(name, word string) bool {
	for value := range strings.SplitSeq(h.fields[name], ",") {
		if strings.TrimSpace(value) == word {
			return true
		}
	}
	return false
}

// body returns what follows the head. One that ends early gives io.ErrUnexpectedEOF.
func (h head) body(from *bufio.Reader) (io.Reader, error) {
	if coding, ok := h.fields["transfer-encoding"]; coding == "chunked" {
		return &body{from: from, chunked: true}, nil
	} else if ok {
		return nil, fmt.Errorf("the transfer coding %.80q is not known; chunked is", coding)
	}
	text, ok := h.fields["content-length"]
	length, err := strconv.ParseUint(text, 10, 63)
	if ok && err != nil {
		return nil, fmt.Errorf("%.80q is not a length", text)
	}
	return &body{from: from, left: length}, nil
}

type body struct {
	from *bufio.Reader
	// left is the rest of the body, or of its current chunk.
	left uint64
	// chunked is set until the last chunk has been seen, and begun from the first on.
	chunked, begun bool
}

func (b *body) Read(into []byte) (int, error) {
	if b.left == 0 && b.chunked {
		if err := b.nextChunk(); err != nil {
			return 0, err
		}
	}
	if b.left == 0 {
		return 0, io.EOF
	}
	n, err := b.from.Read(into[:min(uint64(len(into)), b.left)])
	b.left -= uint64(n)
	return n, cutShort(err)
}

func (b *body) nextChunk() error {
	l := lines{from: b.from}
	if b.begun {
		if end, err := l.next(); err != nil {
			return err
		} else if end != "" {
			return errors.New("a chunk is longer than its size")
		}
	}
	line, err := l.next()
	if err != nil {
		return err
	}
	digits, _, _ := strings.Cut(line, ";")
	size, err := strconv.ParseUint(strings.TrimRight(digits, " \t"), 16, 63)
	if err != nil {
		return fmt.Errorf("%.80q is not the size of a chunk", line)
	}
	if b.left, b.begun, b.chunked = size, true, size > 0; size == 0 {
		_, err = l.fields()
	}
	return err
}

// chunks makes a chunk of each write.
type chunks struct{ to io.Writer }

func (c chunks) Write(data []byte) (int, error) {
	if len(data) == 0 {
		return 0, nil
	}
	if _, err := fmt.Fprintf(c.to, "%x\r\n%s\r\n", len(data), data); err != nil {
		return 0, err
	}
	return len(data), nil
}

func (c chunks) end() { _, _ = io.WriteString(c.to, "0\r\n\r\n") }
