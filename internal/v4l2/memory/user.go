package memory

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// These are the refusals of a range that its owner could not write, or read.
var (
	errNotWritable = errors.New("the range is not mapped writable")
	errNotReadable = errors.New("the range is not mapped readable")
)

// access is one way of using a range.
type access struct {
	mode int
	// permission is the letter for it in a memory map.
	permission byte
	refusal    error
}

// User is a range of a client's own memory. Its files are bound to the address
// space that they were opened on: after an exec, even of a setuid program, or
// the reuse of the thread's id, they lead nowhere.
type User struct {
	access
	mem, maps int
	// peer is the thread's id if its user is the daemon's, and else 0.
	peer       int
	start, end uint64
	text       [4096]byte
}

// OpenUser opens a range of a thread for Write. The thread must be blocked in a
// call to the daemon meanwhile. It may wait for locks that the client holds.
func OpenUser(thread chardev.Caller, address uint64, length uint32) (*User, error) {
	return access{unix.O_WRONLY, 'w', errNotWritable}.open(thread, address, length)
}

// OpenUserToRead is OpenUser for Read.
func OpenUserToRead(thread chardev.Caller, address uint64, length uint32) (*User, error) {
	return access{unix.O_RDONLY, 'r', errNotReadable}.open(thread, address, length)
}

func (a access) open(thread chardev.Caller, address uint64, length uint32) (*User, error) {
	if address > math.MaxInt64-uint64(length) {
		return nil, a.refusal
	}
	u := &User{access: a, start: address, end: address + uint64(length)}
	if int(thread.UID) == os.Geteuid() {
		u.peer = thread.TID
	}
	var err error
	if u.mem, err = unix.Open(fmt.Sprintf("/proc/%d/mem", thread.TID), a.mode|unix.O_CLOEXEC, 0); err != nil {
		return nil, fmt.Errorf("opening the client's memory: %w", err)
	}
	if u.maps, err = unix.Open(fmt.Sprintf("/proc/%d/maps", thread.TID), unix.O_RDONLY|unix.O_CLOEXEC, 0); err != nil {
		closeFD(u.mem)
		return nil, fmt.Errorf("opening the client's memory map: %w", err)
	}
	if err := u.checkMapped(); err != nil {
		u.Close()
		return nil, err
	}
	return u, nil
}

// Write copies a frame to the start of the range.
func (u *User) Write(data []byte) error {
	// The pages are not pinned as a driver's are, and /proc/TID/mem overrides
	// the protection of private ones, so the map is read again. It is gone
	// (ESRCH) once the queueing thread has ended, though its process lives on.
	if err := u.checkMapped(); err != nil && !errors.Is(err, unix.ESRCH) {
		return err
	} else if err == nil && u.peer != 0 && len(data) > 0 && u.writeDirectly(data) {
		return nil
	}
	return u.transfer(unix.Pwrite, data)
}

// Read copies a frame from the start of the range, after the same check.
func (u *User) Read(data []byte) error {
	if err := u.checkMapped(); err != nil && !errors.Is(err, unix.ESRCH) {
		return err
	}
	return u.transfer(unix.Pread, data)
}

func (u *User) transfer(move func(fd int, data []byte, offset int64) (int, error), data []byte) error {
	for at := int64(u.start); len(data) > 0; {
		n, err := move(u.mem, data, at)
		if err != nil || n == 0 {
			return u.refusal
		}
		data, at = data[n:], at+int64(n)
	}
	return nil
}

// writeDirectly takes a third of the time, but goes to whatever has the thread's id by
// then. So it is only for a client that could do the same itself.
func (u *User) writeDirectly(data []byte) bool {
	local := [1]unix.Iovec{{Base: &data[0], Len: uint64(len(data))}}
	remote := [1]unix.RemoteIovec{{Base: uintptr(u.start), Len: len(data)}}
	n, err := unix.ProcessVMWritev(u.peer, local[:], remote[:], 0)
	return err == nil && n == len(data)
}

// Close lets go of the address space.
func (u *User) Close() {
	closeFD(u.mem)
	closeFD(u.maps)
}

// checkMapped reads the memory map, which is sorted, as far as the range.
func (u *User) checkMapped() error {
	// A line starts "start-end rw", and only that much of it is kept.
	var room [2*16 + len("- rw")]byte
	head, covered := room[:0], u.start
	for offset := int64(0); ; {
		n, err := unix.Pread(u.maps, u.text[:], offset)
		if err != nil {
			return err
		} else if n == 0 {
			return u.refusal
		}
		offset += int64(n)
		for text := u.text[:n]; len(text) > 0; {
			line, rest, whole := bytes.Cut(text, []byte{'\n'})
			head, text = append(head, line[:min(len(line), cap(head)-len(head))]...), rest
			if !whole {
				break
			}
			start, after := hexadecimal(head)
			end, permissions := hexadecimal(after)
			head = head[:0]
			switch {
			case end <= covered:
			case start > covered || bytes.IndexByte(permissions[:min(len(permissions), 2)], u.permission) < 0:
				return u.refusal
			case end >= u.end:
				return nil
			default:
				covered = end
			}
		}
	}
}

// hexadecimal reads a number, and returns what follows the byte that ends it.
func hexadecimal(text []byte) (value uint64, rest []byte) {
	for i, c := range text {
		switch {
		case c >= '0' && c <= '9':
			value = value<<4 | uint64(c-'0')
		case c >= 'a' && c <= 'f':
			value = value<<4 | uint64(c-'a'+10)
		default:
			return value, text[i+1:]
		}
	}
	return value, nil
}
