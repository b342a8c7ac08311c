package serve

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
)

const (
	// firstMinor lies past the 256 minors that videodev and mc each register in
	// one piece; a node among those would stop the module from loading.
	firstMinor = 256
	// rangeSize is the number of minors in a major, and of names in a class.
	rangeSize = 1 << 20
)

var prefixes = [...]string{host.Media: "media", host.Subdev: "v4l-subdev", host.Video: "video"}

// nameHolders are the directories in which a name shows that it is in use. A
// real device may be in sysfs alone, as it is in a container.
var nameHolders = [...]string{"dev", "sys/class/cuse", "sys/class/video4linux", "sys/bus/media/devices"}

// claims hands out names and numbers. The kernel knows of them only while a node
// is shown, so daemons keep them from each other by locking one byte of
// /dev/cuse for each. Such locks need no file of their own, are out of other
// users' reach, and end with the process.
type claims struct {
	fd        int
	root      string // holds dev and sys
	nextIndex [len(prefixes)]int
	held      []int64 // our own locks, which would be granted again
	minors    int     // how many have been tried
}

func nameLock(class host.Class, index int) int64 { return int64(class+1)*rangeSize + int64(index) }

func (c *claims) setLock(kind int16, offset int64) error {
	return unix.FcntlFlock(uintptr(c.fd), unix.F_OFD_SETLK, &unix.Flock_t{Type: kind, Start: offset, Len: 1})
}

// take locks a byte, and keeps it if free, asked under the lock, agrees.
func (c *claims) take(offset int64, free func() bool) (bool, error) {
	if slices.Contains(c.held, offset) {
		return false, nil
	}
	switch err := c.setLock(unix.F_WRLCK, offset); {
	case errors.Is(err, unix.EAGAIN):
		return false, nil
	case err != nil:
		return false, fmt.Errorf("lock /dev/cuse: %w", err)
	case free():
		c.held = append(c.held, offset)
		return true, nil
	}
	return false, c.setLock(unix.F_UNLCK, offset)
}

// takeNext takes the first free one of a range from *next on.
func (c *claims) takeNext(next *int, offset int64, free func(int) bool) (int, error) {
	for *next < rangeSize-firstMinor {
		candidate := *next
		*next++
		if taken, err := c.take(offset+int64(candidate), func() bool { return free(candidate) }); taken || err != nil {
			return candidate, err
		}
	}
	return 0, errors.New("no device name or number is free")
}

func (c *claims) exists(path ...string) bool {
	_, err := os.Lstat(filepath.Join(c.root, filepath.Join(path...)))
	return err == nil
}

func numberLink(number chardev.Number) string { return "sys/dev/char/" + number.String() }

// takeName takes the wanted index of a class if it is free, or else the first that is.
func (c *claims) takeName(class host.Class, wanted *uint8, free func(int) bool) (int, error) {
	if wanted != nil {
		index := int(*wanted)
		if taken, err := c.take(nameLock(class, index), func() bool { return free(index) }); taken || err != nil {
			return index, err
		}
	}
	return c.takeNext(&c.nextIndex[class], nameLock(class, 0), free)
}

// claim returns a free name of a class, and a free minor of major.
func (c *claims) claim(class host.Class, wanted *uint8, major uint32) (string, chardev.Number, error) {
	name := func(index int) string { return prefixes[class] + strconv.Itoa(index) }
	index, err := c.takeName(class, wanted, func(index int) bool {
		for _, holder := range nameHolders {
			if c.exists(holder, name(index)) {
				return false
			}
		}
		return true
	})
	if err != nil {
		return "", chardev.Number{}, err
	}
	// All majors share the minors, since two daemons may have the same media major.
	number := func(n int) chardev.Number { return chardev.Number{Major: major, Minor: uint32(firstMinor + n)} }
	n, err := c.takeNext(&c.minors, 0, func(n int) bool { return !c.exists(numberLink(number(n))) })
	return name(index), number(n), err
}

// removeStaleNodes clears up after a killed daemon, and must precede any claim.
// The kernel removes only the nodes that it made itself, which leaves those of
// a /dev that is no devtmpfs and those that were hidden and shown again.
func (c *claims) removeStaleNodes() {
	entries, _ := os.ReadDir(filepath.Join(c.root, "dev"))
	for _, entry := range entries {
		for class, prefix := range prefixes {
			digits, ok := strings.CutPrefix(entry.Name(), prefix)
			index, err := strconv.Atoi(digits)
			if !ok || err != nil || index < 0 || index >= rangeSize {
				continue
			}
			_, _ = c.take(nameLock(host.Class(class), index), func() bool {
				c.removeIfStale(entry.Name())
				return false
			})
		}
	}
}

func (c *claims) removeIfStale(name string) {
	path := filepath.Join(c.root, "dev", name)
	var stat unix.Stat_t
	if unix.Lstat(path, &stat) != nil {
		return
	}
	number, ok := numberOf(&stat)
	if !ok || number.Minor < firstMinor {
		return
	}
	// Another daemon may have taken the number since, under another name.
	device, err := os.Readlink(filepath.Join(c.root, numberLink(number)))
	if errors.Is(err, os.ErrNotExist) || strings.Contains(device, "/virtual/cuse/") && filepath.Base(device) != name {
		_ = os.Remove(path)
	}
}

func (c *claims) close() { _ = unix.Close(c.fd) }
