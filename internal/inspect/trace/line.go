package trace

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"
	"unicode/utf8"

	"github.com/vsubdev/vsubdev/internal/text/errno"
	"github.com/vsubdev/vsubdev/ioctlsrv"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/text/textfile"
	"github.com/vsubdev/vsubdev/internal/v4l2"
)

// Version is that of the lines that are written. It changes only if a key loses
// its meaning, and Read must then go on reading the older ones.
const Version = 1

// The types of line that are no system call.
const (
	Start = "start"
	Lost  = "lost"
)

// Line is one line of a trace; docs/control.md describes the keys.
type Line struct {
	Version int       `json:"version"`
	Seq     uint64    `json:"seq"`
	Time    time.Time `json:"time"`
	Type    string    `json:"type"`

	PID      int             `json:"pid,omitempty"`
	Process  string          `json:"process,omitempty"`
	Node     string          `json:"node,omitempty"`
	Entity   string          `json:"entity,omitempty"`
	File     uint64          `json:"file,omitempty"`
	Ioctl    string          `json:"ioctl,omitempty"`
	Arg      json.RawMessage `json:"arg,omitempty"`
	Result   json.RawMessage `json:"result,omitempty"`
	Blocks   []string        `json:"blocks,omitempty"`
	Errno    string          `json:"errno,omitempty"`
	Reason   string          `json:"reason,omitempty"`
	Duration time.Duration   `json:"duration_ns,omitempty"`
	Lost     uint64          `json:"lost,omitempty"`
}

func newLine(kind string, seq uint64, at time.Time) Line {
	return Line{Version: Version, Type: kind, Seq: seq, Time: at.UTC().Truncate(time.Microsecond)}
}

func (c call) line() Line {
	l := newLine(string(c.Syscall), c.seq, c.Start)
	l.PID, l.Process, l.File, l.Duration = c.Process.PID, c.Process.Name, c.File, c.took
	l.Node, l.Entity = c.source.Node, c.source.Entity
	if c.Err != nil {
		// A bare errno, such as that of real hardware, comes without a reason.
		if l.Errno = errno.Name(ioctlsrv.Errno(c.Err)); c.Err != error(ioctlsrv.Errno(c.Err)) { //nolint:errorlint // only the bare one
			l.Reason = c.Err.Error()
		}
	}
	switch c.Syscall {
	case v4l2.SysIoctl:
		l.Ioctl, l.Blocks = c.Request.String(), c.Blocks
		l.Arg, l.Result = decode(c.Record, c.source.ControlName)
	case v4l2.SysOpen:
		l.Arg = fmt.Appendf(nil, `{"flags":%q}`, openFlags(c.Flags))
	case v4l2.SysRead:
		if l.Arg = fmt.Appendf(nil, `{"size":%d}`, c.Size); c.Err == nil {
			l.Result = fmt.Appendf(nil, `{"size":%d}`, c.Read)
		}
	}
	return l
}

func openFlags(flags int) string {
	text := [...]string{"rdonly", "wronly", "rdwr", "none"}[flags&unix.O_ACCMODE]
	if flags&unix.O_NONBLOCK != 0 {
		text += ",nonblock"
	}
	return text
}

// NewEncoder writes JSON in which "->" can be read.
func NewEncoder(w io.Writer) *json.Encoder {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e
}

// Copy writes JSON Lines to w, each in one piece, until the reader is closed.
func (r *Reader) Copy(w io.Writer) error {
	const enough = 32 << 10
	var pending bytes.Buffer
	encoder := NewEncoder(&pending)
	for line, last := range r.Lines() {
		if err := encoder.Encode(line); err != nil {
			return err
		}
		if last || pending.Len() > enough {
			if _, err := pending.WriteTo(w); err != nil {
				return err
			}
		}
	}
	return nil
}

// maxLine is far above the longest line that v4l2.MaxRecorded allows.
const maxLine = 4 << 20

// Read yields the lines of a stored or live trace, and stops at the first error.
func Read(from io.Reader) iter.Seq2[Line, error] {
	return func(yield func(Line, error) bool) {
		scanner := bufio.NewScanner(textfile.UTF8(from))
		scanner.Buffer(nil, maxLine)
		for number := 1; scanner.Scan(); number++ {
			text := bytes.TrimSpace(bytes.TrimPrefix(scanner.Bytes(), []byte("\ufeff")))
			if len(text) == 0 {
				continue
			}
			line, err := parse(text)
			if err != nil {
				yield(line, fmt.Errorf("line %d: %w", number, err))
				return
			}
			if !yield(line, nil) {
				return
			}
		}
		if err := scanner.Err(); err != nil {
			yield(Line{}, err)
		}
	}
}

func parse(text []byte) (line Line, err error) {
	// A key of another type still leaves the version to be read.
	switch err = json.Unmarshal(text, &line); {
	case line.Version > Version:
		return line, fmt.Errorf("the trace has version %d, and this vsubdevd reads up to %d", line.Version, Version)
	case !utf8.Valid(text):
		return line, errors.New("it is in a legacy code page; save the file as UTF-8")
	case err != nil:
		return line, fmt.Errorf("not a line of a trace: %w", err)
	case line.Version < 1:
		return line, errors.New("not a line of a trace: it has no version")
	}
	return line, nil
}
