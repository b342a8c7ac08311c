package sysfs

import (
	"io/fs"
	"path"
	"strings"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

// Host is what the machine's own sysfs has.
type Host struct {
	root   fs.FS
	used   map[chardev.Number]bool
	majors map[uint32]bool
}

// ReadHost reads the sysfs below root. A host without one has no devices.
func ReadHost(root fs.FS) *Host {
	h := &Host{root: root, used: map[chardev.Number]bool{}, majors: map[uint32]bool{}}
	for _, name := range h.list(byNumber) {
		if number, err := chardev.ParseNumber(name); err == nil {
			h.Reserve(number)
		}
	}
	return h
}

// Has tells whether the host has an entry at an absolute path.
func (h *Host) Has(name string) bool {
	_, err := fs.Lstat(h.root, name[1:])
	return err == nil
}

// Reserve keeps a number from being handed out.
func (h *Host) Reserve(number chardev.Number) {
	h.used[number], h.majors[number.Major] = true, true
}

// FreeMajor reserves a major number in the order of the kernel's dynamic ones.
func (h *Host) FreeMajor() uint32 {
	major := uint32(254)
	for h.majors[major] {
		if major--; major == 233 {
			major = 511
		}
	}
	h.majors[major] = true
	return major
}

// FreeNumber reserves the first unused number from start on. The numbers of the
// host's cameras stay out of use, since any of them may be exposed later.
func (h *Host) FreeNumber(start chardev.Number) chardev.Number {
	for h.used[start] {
		start.Minor++
	}
	h.Reserve(start)
	return start
}

// Describe returns the class and label of a real node.
func (h *Host) Describe(name string, number chardev.Number) host.Node {
	dir := byNumber + "/" + number.String()
	if target, err := fs.ReadLink(h.root, dir[1:]); err == nil {
		name = target
	}
	node := host.Node{Class: host.Video, Role: "capture", Label: h.attribute(dir + "/name")}
	switch name = path.Base(name); {
	case strings.HasPrefix(name, "media"):
		node.Class = host.Media
	case strings.HasPrefix(name, "v4l-subdev"):
		node.Class = host.Subdev
	}
	return node
}

// Foundation returns what every view needs: the listings in which it conceals the
// machine's cameras, and what makes libudev believe in udevd, without which its monitors
// listen to nothing.
func (h *Host) Foundation() []view.Entry {
	const control = "/run/udev/control"
	var entries []view.Entry
	if !h.Has(control) {
		entries = append(entries, view.Entry{Kind: view.File, Path: control})
	}
	for _, dir := range []string{videoClass, mediaBus + "/devices", byNumber} {
		entries = append(entries, view.Entry{Kind: view.Directory, Path: dir})
	}
	return entries
}

func (h *Host) list(dir string) []string {
	entries, _ := fs.ReadDir(h.root, dir[1:])
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

func (h *Host) attribute(name string) string {
	data, _ := fs.ReadFile(h.root, name[1:])
	return strings.TrimSuffix(string(data), "\n")
}
