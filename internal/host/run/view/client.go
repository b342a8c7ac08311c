package view

import (
	"errors"
	"os"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// maxClientEntries bounds what programs can make in /dev.
const maxClientEntries = 4096

// Make implements transport.Tree. What a program makes in /dev stays in the view, but for
// root's device nodes: those are the machine's, as they would have been without us.
func (t *Tree) Make(caller chardev.Caller, parent uint64, name string, mode, device uint32, target string) (fuse.EntryOut, unix.Errno) {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir, kind := t.entries[parent], mode&unix.S_IFMT
	switch {
	case dir == nil || !dir.writable || kind == unix.S_IFREG:
		return fuse.EntryOut{}, unix.EPERM
	case dir.children[name] != nil:
		return fuse.EntryOut{}, unix.EEXIST
	case (kind == unix.S_IFCHR || kind == unix.S_IFBLK) && dir.follows != "" && caller.UID == 0 && !concealed(name):
		if err := unix.Mknod(dir.follows+"/"+name, mode, int(device)); err != nil {
			return fuse.EntryOut{}, errnoOf(err)
		}
		// The kernel wants the type it asked for; its next lookup follows the machine.
		made := t.newEntry(mode)
		made.attr.Rdev = device
		delete(t.entries, made.id)
		return made.out(), 0
	case t.clients >= maxClientEntries:
		return fuse.EntryOut{}, unix.ENOSPC
	}
	made := t.insert(dir, name, mode)
	made.origin, made.writable = client, true
	made.attr.Rdev, made.attr.Owner = device, fuse.Owner{Uid: caller.UID, Gid: caller.GID}
	made.fill(target)
	t.clients++
	return made.out(), 0
}

// Unlink implements transport.Tree, for what Make can make.
func (t *Tree) Unlink(caller chardev.Caller, parent uint64, name string) unix.Errno {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir, e := t.changeable(parent, name)
	switch {
	case e == nil:
		return unix.EPERM
	case len(e.children) > 0:
		return unix.ENOTEMPTY
	case e.origin == machine && caller.UID != 0:
		return unix.EPERM
	case e.origin == machine:
		if err := os.Remove(dir.follows + "/" + name); err != nil {
			return errnoOf(err)
		}
	}
	t.remove(dir, name)
	return 0
}

// Rename implements transport.Tree, for what programs have made. It can take the place of
// an entry of the machine, as `ln -sf` needs.
func (t *Tree) Rename(parent uint64, name string, newParent uint64, newName string) unix.Errno {
	t.mu.Lock()
	defer t.mu.Unlock()
	from, e := t.changeable(parent, name)
	to, old := t.changeable(newParent, newName)
	switch {
	case e == nil || e.origin != client || to == nil || old != to.children[newName]:
		return unix.EPERM
	case old != nil && len(old.children) > 0:
		return unix.ENOTEMPTY
	}
	t.remove(to, newName)
	delete(from.children, name)
	to.children[newName] = e
	return 0
}

// changeable returns the directory if programs may change it, and the entry if they may
// remove that.
func (t *Tree) changeable(parent uint64, name string) (dir, e *entry) {
	if dir = t.entries[parent]; dir == nil || !dir.writable {
		return nil, nil
	}
	if e = dir.children[name]; e == nil || e.origin != client && e.origin != machine {
		return dir, nil
	}
	return dir, e
}

func errnoOf(err error) unix.Errno {
	errno, _ := errors.AsType[unix.Errno](err)
	return errno
}
