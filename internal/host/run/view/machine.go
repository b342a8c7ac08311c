package view

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/mounts"
)

// memoryMajor is that of /dev/null and its like, which never go, and should not
// depend on the daemon more than once.
const memoryMajor = 1

// original is what tells one entry of the machine from its successor.
type original struct {
	inode, device  uint64
	mode, uid, gid uint32
}

// isCameraNode tells whether the kernel gives a name to the nodes of cameras.
func isCameraNode(name string) bool {
	stem := strings.TrimRight(name, "0123456789")
	return stem != name && slices.Contains([]string{"video", "v4l-subdev", "media", "vbi", "radio", "swradio", "v4l-touch"}, stem)
}

// concealed tells whether a name in /dev belongs to the machine's cameras.
func concealed(name string) bool {
	return isCameraNode(name) || name == "v4l" || name == "media" || name == "video"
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

// adoptDev makes mount points for the entries of the machine's /dev that neither a link
// nor a copy of the inode can stand for.
func (t *Tree) adoptDev() {
	t.insert(t.root, path.Base(machineDev), unix.S_IFDIR|0o755).fix().unlisted = true
	t.steps = []mounts.Step{{Kind: mounts.MachineDev, Path: machineDev}}
	standard := standardFiles()
	entries, _ := os.ReadDir("/dev")
	for _, e := range entries {
		switch name := "/dev/" + e.Name(); {
		case concealed(e.Name()) || t.root.children[e.Name()] != nil || e.Type() == fs.ModeSymlink:
		case name == "/dev/ptmx":
			// Never a mount: the kernel looks for pts beside it in the same one.
		case e.Type()&fs.ModeDevice != 0 && !slices.Contains(standard, name) && t.copyWillDo(name):
		case name == HeapDir || name == ByNumber:
			t.directory(name).fix().follows = name
		default:
			t.bind(name, name, fileType(e.Type()))
		}
	}
}

// standardFiles names the files that COMMAND inherits. Devices among them must stay the
// very same inodes, or ttyname(3) would not find a console.
func standardFiles() (names []string) {
	for _, fd := range []string{"0", "1", "2"} {
		target, _ := os.Readlink("/proc/self/fd/" + fd)
		names = append(names, target)
	}
	return names
}

// copyWillDo tells whether a copy of a device's inode behaves as the device does.
// No device opens on a user's mount, but most are closed to a user anyway.
func (t *Tree) copyWillDo(device string) bool {
	return t.devicesOpen || unix.Access(device, unix.R_OK) != nil && unix.Access(device, unix.W_OK) != nil
}

// Expose shows a real node, at an absolute path without links, at a path in /dev.
func (t *Tree) Expose(source, target string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.bind(source, target, unix.S_IFCHR)
}

func (t *Tree) bind(source, target string, kind uint32) {
	t.insert(t.root, path.Base(target), kind).fix()
	t.steps = append(t.steps, mounts.Step{Kind: mounts.Bind, Source: inView(source), Path: target})
}

// inView returns where the view has a path of the machine.
func inView(name string) string {
	if rest, ok := strings.CutPrefix(name, "/dev/"); ok {
		return machineDev + "/" + rest
	}
	return name
}

// cover returns a directory that stands in for one of the machine.
func (t *Tree) cover(name string) (dir *entry) {
	if name == UdevData {
		dir = t.mounted(mounts.Bind, name)
	} else {
		dir = t.mounted(mounts.Cover, name)
		entries, _ := os.ReadDir(name)
		for _, e := range entries {
			if e.Type() != fs.ModeSymlink {
				t.insert(dir, e.Name(), fileType(e.Type())).fix()
			}
		}
	}
	dir.follows = name
	return dir
}

// follow brings a name that has no entry of its own up to date with the machine.
func (t *Tree) follow(dir *entry, name string) {
	old := dir.children[name]
	if dir.follows == "" || old != nil && old.origin != machine || dir == t.root && concealed(name) {
		return
	}
	onMachine := dir.follows + "/" + name
	var status unix.Stat_t
	err := unix.Lstat(onMachine, &status)
	current := original{status.Ino, status.Rdev, status.Mode, status.Uid, status.Gid}
	if old != nil && old.original == current {
		return
	}
	if t.remove(dir, name); err != nil {
		return
	}
	standIn := func(mode uint32, data string) *entry {
		e := t.insert(dir, name, mode)
		e.origin, e.original, e.seconds = machine, current, 1
		e.attr.Owner = fuse.Owner{Uid: status.Uid, Gid: status.Gid}
		e.fill(data)
		return e
	}
	switch kind := status.Mode & unix.S_IFMT; {
	case kind == unix.S_IFLNK:
		// Outside /dev itself, links to cameras are how they are listed.
		if target, _ := os.Readlink(onMachine); dir == t.root || !isCameraNode(path.Base(target)) {
			standIn(status.Mode, target)
		}
	case kind == unix.S_IFREG && dir.follows == UdevData:
		record, _ := os.ReadFile(onMachine)
		standIn(status.Mode, string(record))
	case !dir.writable:
		// Only /dev has a way to the machine's own directory.
	case (kind == unix.S_IFCHR || kind == unix.S_IFBLK) && t.copyWillDo(onMachine):
		device := standIn(status.Mode, "")
		if device.attr.Rdev = uint32(status.Rdev); unix.Major(status.Rdev) == memoryMajor {
			device.seconds = forever
		}
	default:
		standIn(unix.S_IFLNK|0o777, inView(onMachine))
	}
}

func (t *Tree) followAll(dir *entry) {
	if dir.follows == "" {
		return
	}
	for name := range dir.children {
		t.follow(dir, name)
	}
	entries, _ := os.ReadDir(dir.follows)
	for _, e := range entries {
		if dir.children[e.Name()] == nil {
			t.follow(dir, e.Name())
		}
	}
}
