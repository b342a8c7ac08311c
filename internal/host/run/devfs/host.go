package devfs

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

// HeapDir is the one directory below /dev that can hold a virtual node.
const HeapDir = "dma_heap"

// memoryMajor is that of /dev/null and its like, which never go, and should not
// depend on the daemon more than once.
const memoryMajor = 1

// concealed tells whether a name in /dev belongs to the host's cameras.
func concealed(name string) bool {
	stem := strings.TrimRight(name, "0123456789")
	if stem == name {
		return name == "v4l" || name == "media" || name == "video"
	}
	return slices.Contains([]string{"video", "v4l-subdev", "media", "vbi", "radio", "swradio", "v4l-touch"}, stem)
}

func fileType(mode fs.FileMode) uint32 {
	switch mode.Type() {
	case fs.ModeDir:
		return unix.S_IFDIR
	case fs.ModeDevice | fs.ModeCharDevice:
		return unix.S_IFCHR
	case fs.ModeDevice:
		return unix.S_IFBLK
	case fs.ModeNamedPipe:
		return unix.S_IFIFO
	case fs.ModeSocket:
		return unix.S_IFSOCK
	default:
		return unix.S_IFREG
	}
}

// adoptHost makes mount points for the host's entries that neither a link nor a
// copy of the inode can stand for.
func (t *Tree) adoptHost() []view.Entry {
	mounts := []view.Entry{{Kind: view.HostDevices, Path: view.HostDev}}
	standard := t.standardFiles()
	entries, _ := os.ReadDir(t.host)
	for _, e := range entries {
		switch name := e.Name(); {
		case concealed(name) || name == view.HostName || e.Type() == fs.ModeSymlink:
		case name == "ptmx":
			// Never a mount: the kernel looks for pts beside it in the same one.
		case e.Type()&fs.ModeDevice != 0 && !slices.Contains(standard, name) && t.copyWillDo(t.host+"/"+name):
		case name == HeapDir:
			t.directory(name)
		default:
			t.insert(t.root, name, fileType(e.Type()))
			mounts = append(mounts, view.Entry{Kind: view.Bind, Path: "/dev/" + name, Data: view.HostDev + "/" + name})
		}
	}
	return mounts
}

// standardFiles names the devices that COMMAND inherits. They must stay the very
// same inodes, or ttyname(3) would not find a console.
func (t *Tree) standardFiles() (names []string) {
	for _, fd := range []string{"0", "1", "2"} {
		target, _ := os.Readlink("/proc/self/fd/" + fd)
		names = append(names, strings.TrimPrefix(target, t.host+"/"))
	}
	return names
}

// copyWillDo tells whether a copy of a device's inode behaves as the device does.
// No device opens on a user's mount, but most are closed to a user anyway.
func (t *Tree) copyWillDo(device string) bool {
	return t.devicesOpen || unix.Access(device, unix.R_OK) != nil && unix.Access(device, unix.W_OK) != nil
}

// Expose makes a mount point for the real node at an absolute path without
// links, and returns the mount.
func (t *Tree) Expose(name, source string) view.Entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.insert(t.root, name, unix.S_IFCHR)
	if rest, ok := strings.CutPrefix(source, t.host+"/"); ok {
		source = view.HostDev + "/" + rest
	}
	return view.Entry{Kind: view.Bind, Path: "/dev/" + name, Data: source}
}

// follow brings a name that has no entry of its own up to date with the host.
func (t *Tree) follow(dir *entry, name string) {
	old := dir.children[name]
	if old != nil && old.original == nil || dir == t.root && concealed(name) {
		return
	}
	onHost := path.Join(t.host, dir.path, name)
	var status unix.Stat_t
	err := unix.Lstat(onHost, &status)
	current := original{status.Ino, status.Rdev, status.Mode, status.Uid, status.Gid}
	if old != nil {
		if err == nil && *old.original == current {
			return
		}
		// An open file may still ask for the attributes.
		delete(dir.children, name)
	}
	if err != nil {
		return
	}

	e := t.insert(dir, name, unix.S_IFLNK|0o777)
	e.original, e.seconds = &current, 1
	switch kind := status.Mode & unix.S_IFMT; {
	case kind == unix.S_IFLNK:
		e.target, _ = os.Readlink(onHost)
	case (kind == unix.S_IFCHR || kind == unix.S_IFBLK) && t.copyWillDo(onHost):
		e.attr.Mode, e.attr.Rdev, e.attr.Owner = status.Mode, uint32(status.Rdev), fuse.Owner{Uid: status.Uid, Gid: status.Gid}
		if unix.Major(status.Rdev) == memoryMajor {
			e.seconds = forever
		}
	default:
		e.target = path.Join(view.HostDev, dir.path, name)
	}
	e.attr.Size = uint64(len(e.target))
}

func (t *Tree) followAll(dir *entry) {
	for name := range dir.children {
		t.follow(dir, name)
	}
	entries, _ := os.ReadDir(path.Join(t.host, dir.path))
	for _, e := range entries {
		if dir.children[e.Name()] == nil {
			t.follow(dir, e.Name())
		}
	}
}

// Make implements transport.Tree. It changes the host's /dev, as the call would have
// without us; the kernel has checked that the caller is root.
func (t *Tree) Make(parent uint64, name string, mode, device uint32, target string) (fuse.EntryOut, unix.Errno) {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir := t.entries[parent]
	if dir == nil || dir.children[name] != nil || concealed(name) {
		return fuse.EntryOut{}, unix.EPERM
	}
	// A file or socket would be used through our inode, which is not the host's.
	var err error = unix.EPERM
	switch onHost := path.Join(t.host, dir.path, name); mode & unix.S_IFMT {
	case unix.S_IFLNK:
		err = unix.Symlink(target, onHost)
	case unix.S_IFDIR:
		err = unix.Mkdir(onHost, mode)
	case unix.S_IFCHR, unix.S_IFBLK, unix.S_IFIFO:
		err = unix.Mknod(onHost, mode, int(device))
	}
	if err != nil {
		return fuse.EntryOut{}, errnoOf(err)
	}
	// The kernel wants the type it asked for; its next lookup follows the host.
	made := t.newEntry(mode)
	made.seconds, made.attr.Rdev = 0, device
	delete(t.entries, made.id)
	return made.out(), 0
}

// Unlink implements transport.Tree, for what Make can make.
func (t *Tree) Unlink(parent uint64, name string) unix.Errno {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir := t.entries[parent]
	if dir == nil || dir.children[name] == nil || dir.children[name].original == nil {
		return unix.EPERM
	}
	err := os.Remove(path.Join(t.host, dir.path, name))
	t.follow(dir, name)
	return errnoOf(err)
}

func errnoOf(err error) unix.Errno {
	errno, _ := errors.AsType[unix.Errno](err)
	return errno
}
