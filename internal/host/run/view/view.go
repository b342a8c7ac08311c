// Package view is the file system that COMMAND sees at /dev, and in those directories of
// /sys and /run that a board needs entries in. It is one FUSE tree in the daemon. Its
// root is /dev, and each other directory of the machine that it stands in for, a cover,
// is mounted from a hidden folder there.
//
// The machine's own entries show through. Its links are followed as they change, and
// the rest is mounted on entries of the same name.
package view

import (
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/mounts"
)

// The directories that have rules of their own.
const (
	// HeapDir is the one directory below /dev that can hold a virtual node.
	HeapDir = "/dev/dma_heap"
	// ByNumber has udev's link to each character device.
	ByNumber = "/dev/char"
	// UdevData is udev's database. It has a file to each device of the machine, too many
	// to mount, and udevd replaces them by rename, which would end a mount.
	UdevData = "/run/udev/data"

	// No listing shows these two.
	machineDev = "/dev/.host"
	coversDir  = "/dev/.covers"
)

// Kind is the type of an Entry.
type Kind uint8

// The kinds of entry.
const (
	Directory    Kind = iota
	File              // Data is the content
	Link              // Data is the target
	UnlistedLink      // a Link that no listing shows
	Absent            // an earlier Entry goes; a directory stays unless it is empty
)

// Entry is what a path below /dev, /sys or /run should be.
type Entry struct {
	Kind       Kind
	Path, Data string
	// Store, if set, makes a File one that can be written and not read, as a sysfs
	// attribute. It gets each write(2), may wait, and may change the view.
	Store func(text string) unix.Errno
}

// Apply makes the changes in order, with any directories they need. They take effect at
// once, but for those that Steps has yet to be asked for.
func (t *Tree) Apply(entries []Entry) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, want := range entries {
		switch dir, name := path.Dir(want.Path), path.Base(want.Path); want.Kind {
		case Directory:
			t.directory(want.Path)
		case Link, UnlistedLink:
			link := t.insert(t.directory(dir), name, unix.S_IFLNK|0o777)
			link.fill(want.Data)
			link.unlisted = want.Kind == UnlistedLink
		case File:
			file := t.insert(t.directory(dir), name, unix.S_IFREG|0o444)
			if file.fill(want.Data); want.Store != nil {
				file.store, file.attr.Mode = want.Store, unix.S_IFREG|0o200
			}
		case Absent:
			parent := t.directory(dir)
			if e := parent.children[name]; e != nil && e.origin == board && len(e.children) == 0 {
				t.remove(parent, name)
				delete(t.directories, want.Path)
			}
		}
	}
}

// Steps returns the mounts that have become necessary since it was last called.
func (t *Tree) Steps() (steps []mounts.Step) {
	t.mu.Lock()
	defer t.mu.Unlock()
	steps, t.steps = t.steps, nil
	return steps
}

// directory returns what serves a path, and makes it if need be.
func (t *Tree) directory(name string) (dir *entry) {
	if dir = t.directories[name]; dir != nil {
		return dir
	}
	parent, inDev := path.Dir(name), strings.HasPrefix(name, "/dev/")
	switch {
	case inDev:
		dir = t.insert(t.directory(parent), path.Base(name), t.root.attr.Mode)
		dir.writable = true
	case isDirectory(name):
		dir = t.cover(name)
	case parent == "/" || parent == "/run" && !isDirectory(parent):
		// It cannot be made without covering the root directory, so it leads nowhere.
		dir = t.newEntry(unix.S_IFDIR)
	case parent == "/run":
		dir = t.mounted(mounts.Graft, name)
	default:
		dir = t.insert(t.directory(parent), path.Base(name), unix.S_IFDIR|0o755)
	}
	dir.inSysfs = strings.HasPrefix(name, "/sys/")
	t.directories[name] = dir
	return dir
}

func isDirectory(name string) bool {
	status, err := os.Stat(name)
	return err == nil && status.IsDir()
}

// mounted returns an empty directory that is to be mounted on a path.
func (t *Tree) mounted(how mounts.Kind, on string) *entry {
	name := strconv.Itoa(len(t.covers.children))
	t.steps = append(t.steps, mounts.Step{Kind: how, Source: coversDir + "/" + name, Path: on})
	return t.insert(t.covers, name, unix.S_IFDIR|0o755).fix()
}

// Node is a virtual node's name.
type Node struct {
	tree  *Tree
	entry *entry
}

// AddNode gives a file of the mount a name, which is hidden at first.
func (t *Tree) AddNode(place host.Place, file, size uint64, permissions host.Permissions) Node {
	t.mu.Lock()
	defer t.mu.Unlock()
	e := t.insert(t.directory(path.Dir(place.Path)), path.Base(place.Path), unix.S_IFREG|uint32(permissions.Mode.Perm()))
	delete(t.entries, e.id)
	e.id, e.hidden, e.number = file, true, &place.Number
	e.attr.Size, e.attr.Owner = size, fuse.Owner{Uid: permissions.UID, Gid: permissions.GID}
	t.entries[file] = e
	return Node{t, e}
}

// SetVisible takes effect at once.
func (n Node) SetVisible(visible bool) {
	n.tree.mu.Lock()
	defer n.tree.mu.Unlock()
	n.entry.hidden = !visible
}
