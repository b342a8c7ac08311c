package stage

import (
	"encoding/binary"
	"io"

	"github.com/vsubdev/vsubdev/internal/host/run/uevent"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

type subject uint8

const (
	// From the stage.
	mounted subject = iota // with /dev/fuse, or a failure
	changed                // answers change, perhaps with a failure
	claim                  // asks for the daemon's descriptor number
	exited                 // with the status as number, perhaps with a failure

	// From the daemon.
	prepare   // entries
	change    // entries, then events
	start     // argv and env
	signalled // passes on the signal number
	claimed   // answers claim, with the descriptor
	leftover  // argv holds files to remove at the end
)

type message struct {
	subject   subject
	number    int
	failure   Failure
	entries   []view.Entry
	events    []uevent.Event
	argv, env []string
	// hasFile tells that file travels with the message.
	hasFile bool
	file    int
}

// err returns the failure, if there is one.
func (m *message) err() error {
	if m.failure.Text == "" {
		return nil
	}
	return &m.failure
}

// A codec moves the fields of a message to or from bytes. It is written out
// because gob's reflection took a tenth of the time that a sandbox needs to start.
type codec struct {
	decoding bool
	data     []byte
	short    bool
}

func (m *message) encode() []byte {
	c := codec{}
	m.visit(&c)
	return c.data
}

func (m *message) decode(data []byte) error {
	c := codec{decoding: true, data: data}
	if m.visit(&c); c.short {
		return io.ErrUnexpectedEOF
	}
	return nil
}

func (m *message) visit(c *codec) {
	integer(c, &m.subject)
	integer(c, &m.number)
	integer(c, &m.failure.Step)
	integer(c, &m.failure.Errno)
	text(c, &m.failure.Text)
	list(c, &m.entries, func(c *codec, entry *view.Entry) {
		integer(c, &entry.Kind)
		text(c, &entry.Path)
		text(c, &entry.Data)
	})
	list(c, &m.events, func(c *codec, event *uevent.Event) {
		text(c, &event.Action)
		list(c, &event.Properties, text)
		list(c, &event.UdevProperties, text)
	})
	list(c, &m.argv, text)
	list(c, &m.env, text)
}

func integer[T ~uint8 | ~int | ~uintptr](c *codec, value *T) {
	if !c.decoding {
		c.data = binary.AppendUvarint(c.data, uint64(*value))
		return
	}
	decoded, n := binary.Uvarint(c.data)
	*value, c.data, c.short = T(decoded), c.data[max(n, 0):], c.short || n <= 0
}

// length codes a count of things that each take at least a byte.
func length(c *codec, count int) int {
	integer(c, &count)
	if c.decoding && (count < 0 || count > len(c.data)) {
		c.short, count = true, 0
	}
	return count
}

func text(c *codec, value *string) {
	if n := length(c, len(*value)); c.decoding {
		*value, c.data = string(c.data[:n]), c.data[n:]
	} else {
		c.data = append(c.data, *value...)
	}
}

func list[T any](c *codec, items *[]T, each func(*codec, *T)) {
	if n := length(c, len(*items)); c.decoding && n > 0 {
		*items = make([]T, n)
	}
	for i := range *items {
		each(c, &(*items)[i])
	}
}
