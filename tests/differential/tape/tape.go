// Package tape holds system calls on the nodes of one media device in a form
// that can be made again, byte for byte, on another.
package tape

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"iter"
	"os"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/uapi"
)

// Kind is a system call.
type Kind uint8

// The system calls of a tape.
const (
	Ioctl Kind = iota
	Open
	// Close also unmaps what was mapped through the file.
	Close
	Poll
	Read
	// Map maps a buffer, at the offset that the node gives for it.
	Map
	// CloseExports closes every descriptor that VIDIOC_EXPBUF has returned.
	CloseExports
)

func (k Kind) String() string {
	return [...]string{"ioctl", "open", "close", "poll", "read", "mmap", "close of the dma-bufs"}[k]
}

// Class is a kind of node.
type Class string

// The kinds of node.
const (
	Media  Class = "media"
	Subdev Class = "sub-device"
	Video  Class = "video"
)

// Node names a node by its entity, since paths differ between devices.
type Node struct {
	Class Class
	// Entity is 0 for the media node.
	Entity uint32
	Name   string
}

// Call is one system call.
type Call struct {
	Kind Kind
	Node Node
	// File tells the open files apart.
	File    int
	Request uapi.Request
	// Argument is that of an ioctl, the events of a poll, the length of a read
	// or the index of the buffer to map.
	Argument uint64
	// Memory is written before the call and read after it. For an ioctl the
	// argument comes first.
	Memory []Region
}

// Name is that of the ioctl, or else of the system call.
func (c *Call) Name() string {
	if c.Kind == Ioctl {
		return c.Request.String()
	}
	return c.Kind.String()
}

// Margin is how many bytes on either side of a struct or array are watched too.
const Margin = 16

// Region is a struct or an array in the client's memory.
type Region struct {
	// Name is the field that points here; the argument has none.
	Name string
	// Type is the name in package uapi of the struct or of the array's elements.
	Type string
	// Offset is the place of Data in the arena.
	Offset int
	// Data includes both margins.
	Data []byte
}

// Answer is all that a call did.
type Answer struct {
	Errno unix.Errno
	// Result is what a call returns that does not fail. For VIDIOC_EXPBUF it is
	// the FD_CLOEXEC flag of the new descriptor.
	Result int
	// Memory has each region after the call, or nothing where it is unchanged.
	Memory [][]byte
}

// Step is a call and its answer. A replay leaves the call empty.
type Step struct {
	Call   Call
	Answer Answer
}

// After returns the nth region as the call left it.
func (s *Step) After(n int) []byte {
	if n < len(s.Answer.Memory) && len(s.Answer.Memory[n]) > 0 {
		return s.Answer.Memory[n]
	}
	return s.Call.Memory[n].Data
}

// A guest's files are slow to reach, so they are moved in large pieces.
const bufferSize = 1 << 20

// Write makes a file of the steps that fill puts. It ends at the first error.
func Write(path string, fill func(put func(*Step) error) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, bufferSize)
	encoder := gob.NewEncoder(buffer)
	return errors.Join(fill(func(s *Step) error { return encoder.Encode(s) }), buffer.Flush(), file.Close())
}

// Steps reads a file that Write made, up to a number of steps.
func Steps(path string, most int) iter.Seq2[*Step, error] {
	return func(yield func(*Step, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(nil, err)
			return
		}
		defer func() { _ = file.Close() }()
		for decoder := gob.NewDecoder(bufio.NewReaderSize(file, bufferSize)); most > 0; most-- {
			s := new(Step)
			if err := decoder.Decode(s); errors.Is(err, io.EOF) || !yield(s, err) || err != nil {
				return
			}
		}
	}
}
