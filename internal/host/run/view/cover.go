package view

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// HostName is the entry through which a covered directory shows the host's own,
// where that is needed.
const HostName = ".host"

// UdevData is udev's database. It has a file to each device of the machine, too
// many to mount, and udevd replaces them by rename, which would end a mount.
const UdevData = "/run/udev/data"

// cover mounts a tmpfs on dir that has the same entries.
func cover(dir string) error {
	original, err := os.OpenFile(dir, os.O_RDONLY|unix.O_DIRECTORY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = original.Close() }()
	entries, err := original.ReadDir(-1)
	if err != nil {
		return err
	}
	if dir == UdevData {
		return coverWithLinks(dir, entries)
	}
	if err := mountTmpfs(dir); err != nil {
		return err
	}
	source := "/proc/self/fd/" + strconv.Itoa(int(original.Fd())) + "/"
	for _, entry := range entries {
		err := carryOver(source+entry.Name(), dir+"/"+entry.Name(), entry.Type())
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("keeping %s/%s: %w", dir, entry.Name(), err)
		}
	}
	return nil
}

func mountTmpfs(dir string) error {
	return os.NewSyscallError("mount", unix.Mount("vsubdevd", dir, "tmpfs", unix.MS_NOSUID|unix.MS_NODEV, "mode=755"))
}

func carryOver(source, target string, kind fs.FileMode) error {
	var err error
	switch kind {
	case fs.ModeSymlink:
		// A copy, so that a relative link leads into the private view.
		text, err := os.Readlink(source)
		if err != nil {
			return err
		}
		return unix.Symlink(text, target)
	case fs.ModeDir:
		err = unix.Mkdir(target, 0o755)
	case fs.ModeSocket:
		err = unix.Mknod(target, unix.S_IFSOCK, 0)
	case fs.ModeNamedPipe:
		err = unix.Mknod(target, unix.S_IFIFO, 0)
	default:
		err = unix.Mknod(target, unix.S_IFREG, 0)
	}
	if err != nil {
		return err
	}
	return bind(source, target)
}

// bind lets a source go that has vanished since it was listed, or that the user
// could not reach anyway.
func bind(source, target string) error {
	err := unix.Mount(source, target, "", unix.MS_BIND|unix.MS_REC, "")
	if errors.Is(err, unix.ENOENT) || errors.Is(err, unix.EACCES) {
		return nil
	}
	return os.NewSyscallError("mount", err)
}

func coverWithLinks(dir string, entries []fs.DirEntry) error {
	host, err := Detach(dir)
	if err != nil {
		return err
	}
	defer host.Close()
	if err := mountTmpfs(dir); err != nil {
		return err
	}
	if err := unix.Mkdir(dir+"/"+HostName, 0o755); err != nil {
		return err
	}
	for _, entry := range entries {
		if err := unix.Symlink(HostName+"/"+entry.Name(), dir+"/"+entry.Name()); err != nil {
			return err
		}
	}
	return host.Attach(dir + "/" + HostName)
}

// Tree is a copy of a directory's mounts that is attached nowhere. It is taken
// before the directory is covered, since a later copy would have the cover too.
type Tree int

// Detach copies the mounts at and below dir.
func Detach(dir string) (Tree, error) {
	fd, err := unix.OpenTree(unix.AT_FDCWD, dir, unix.OPEN_TREE_CLONE|unix.OPEN_TREE_CLOEXEC|unix.AT_RECURSIVE)
	return Tree(fd), os.NewSyscallError("open_tree", err)
}

// Attach mounts the tree on dir.
func (t Tree) Attach(dir string) error {
	return os.NewSyscallError("move_mount", unix.MoveMount(int(t), "", unix.AT_FDCWD, dir, unix.MOVE_MOUNT_F_EMPTY_PATH))
}

// Close drops the tree unless it has been attached.
func (t Tree) Close() { _ = unix.Close(int(t)) }
