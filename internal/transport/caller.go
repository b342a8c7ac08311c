package transport

import (
	"bytes"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

// A caller falls asleep in its system call a moment after it has sent the request.
const (
	settleStep = 50 * time.Microsecond
	settleTime = 2 * time.Second
)

// Nonblocking implements chardev.Call. An ioctl request carries no file flags
// and F_SETFL is not reported, so they are looked up in /proc; where that is
// denied, the flags last seen are the best there is.
func (c *call) Nonblocking() bool {
	if opcode(c.header.Opcode) == opIoctl && c.header.Pid != 0 {
		if flags, ok := c.fileFlags(); ok {
			c.file.nonblocking.Store(flags&unix.O_NONBLOCK != 0)
			return flags&unix.O_NONBLOCK != 0
		}
	}
	return c.file.nonblocking.Load()
}

// fileFlags does not allocate, since a stream asks once for every frame.
func (c *call) fileFlags() (uint64, bool) {
	var name [64]byte
	var content [256]byte
	thread := strconv.AppendUint(append(name[:0], "/proc/"...), uint64(c.header.Pid), 10)

	text := readSystemCall(thread, content[:])
	fd, text, _ := numberAfter(text, " 0x", 16)
	if request, _, ok := numberAfter(text, " 0x", 16); !ok || uint32(request) != c.ioctl.in.Cmd {
		return 0, false
	}

	path := append(strconv.AppendUint(append(thread, "/fdinfo/"...), uint64(uint32(fd)), 10), 0)
	flags, _, ok := numberAfter(readHead(path, content[:]), "flags:\t", 8)
	return flags, ok
}

// readSystemCall returns "NUMBER 0xARGUMENT 0xARGUMENT ..." once the thread,
// given by its directory in /proc, is asleep.
func readSystemCall(thread, buffer []byte) []byte {
	path := append(thread, "/syscall\x00"...)
	text := readHead(path, buffer)
	for began := time.Now(); bytes.HasPrefix(text, []byte("running")) && time.Since(began) < settleTime; {
		time.Sleep(settleStep)
		text = readHead(path, buffer)
	}
	return text
}

// numberAfter parses the word that follows the first label in text.
func numberAfter(text []byte, label string, base int) (value uint64, rest []byte, ok bool) {
	_, text, _ = bytes.Cut(text, []byte(label))
	end := bytes.IndexAny(text, " \n")
	if end < 0 {
		return 0, nil, false
	}
	value, err := strconv.ParseUint(string(text[:end]), base, 64)
	return value, text[end:], err == nil
}
