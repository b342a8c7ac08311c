// Package view edits what one mount namespace sees of /sys and /run. The
// host's directories are never written: one that needs a change is covered with
// a tmpfs, into which its entries are carried over.
package view

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"

	"golang.org/x/sys/unix"
)

// Kind is the type of an Entry.
type Kind uint8

// The kinds of entry.
const (
	Directory   Kind = iota
	File             // Data is the content
	Link             // Data is the target
	Bind             // Data is mounted on Path, which exists
	HostDevices      // the host's /dev is mounted on Path, which exists
	Absent           // whatever is at Path goes; a directory must be empty
)

// Entry is what a path should be.
type Entry struct {
	Kind       Kind
	Path, Data string
}

// errNoTopLevel stands for a host without /sys or /run, which cannot be made
// without covering the root directory.
var errNoTopLevel = errors.New("no such top-level directory")

// View is the calling process's mount namespace, which must be its own.
type View struct {
	// private holds the directories that are on a tmpfs of ours.
	private map[string]bool
	hostDev Tree
}

// New returns a View in which nothing but /dev has been covered.
func New(hostDev Tree) *View {
	return &View{private: map[string]bool{}, hostDev: hostDev}
}

// Apply makes the changes in order, with any directories they need.
func (v *View) Apply(entries []Entry) error {
	for _, entry := range entries {
		if err := v.apply(entry); err != nil && !errors.Is(err, errNoTopLevel) {
			return fmt.Errorf("making the private %s: %w", entry.Path, err)
		}
	}
	return nil
}

func (v *View) apply(entry Entry) error {
	switch entry.Kind {
	case Directory:
		return v.own(entry.Path)
	case HostDevices:
		return v.hostDev.Attach(entry.Path)
	case Bind:
		return bind(entry.Data, entry.Path)
	case Absent:
		return v.remove(entry.Path)
	}
	if err := v.own(path.Dir(entry.Path)); err != nil {
		return err
	}
	err := create(entry)
	if errors.Is(err, fs.ErrExist) {
		if err = v.remove(entry.Path); err == nil {
			err = create(entry)
		}
	}
	return err
}

func create(entry Entry) error {
	if entry.Kind == Link {
		return unix.Symlink(entry.Data, entry.Path)
	}
	fd, err := unix.Open(entry.Path, unix.O_WRONLY|unix.O_CREAT|unix.O_EXCL|unix.O_CLOEXEC, 0o444)
	if err != nil {
		return err
	}
	_, err = unix.Write(fd, []byte(entry.Data))
	return errors.Join(err, unix.Close(fd))
}

// remove never recurses: a directory here may be a mount of the host's.
func (v *View) remove(name string) error {
	if _, err := os.Lstat(name); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err := v.own(path.Dir(name)); err != nil {
		return err
	}
	for unix.Unmount(name, unix.MNT_DETACH|unix.UMOUNT_NOFOLLOW) == nil {
		continue // mounts may be stacked
	}
	delete(v.private, name)
	return os.Remove(name)
}

// own makes dir a directory that can be changed without touching the host.
func (v *View) own(dir string) error {
	if v.private[dir] {
		return nil
	}
	err := cover(dir)
	if errors.Is(err, fs.ErrNotExist) {
		parent := path.Dir(dir)
		if parent == "/" {
			return errNoTopLevel
		}
		if err = v.own(parent); err == nil {
			err = unix.Mkdir(dir, 0o755)
		}
	}
	v.private[dir] = err == nil
	return err
}
