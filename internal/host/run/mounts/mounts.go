// Package mounts makes the mounts that put a view in place. It runs in the stage, whose
// mount namespace is its own. The machine's directories are never written.
package mounts

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strconv"

	"golang.org/x/sys/unix"
)

// Kind is the type of a Step.
type Kind uint8

// The kinds of step. Path exists, unless they say otherwise.
const (
	// Bind mounts Source on Path.
	Bind Kind = iota
	// Cover does the same, and then mounts each entry that Path had, but for links, on
	// the entry of that name in Source.
	Cover
	// Graft mounts Source on a Path that does not exist. It covers the parent with a
	// tmpfs that has the same entries, so that programs can still write there.
	Graft
	// MachineDev mounts the machine's /dev on Path.
	MachineDev
)

// Step is one change to the mounts.
type Step struct {
	Kind         Kind
	Source, Path string
}

// Namespace is the calling process's mount namespace.
type Namespace struct {
	// dev is a copy of the mounts of the machine's /dev, attached nowhere.
	dev int
}

// Isolate keeps this process's mounts from going out, while new ones of the machine
// still arrive. It must be called before /dev is covered.
func Isolate() (Namespace, error) {
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_SLAVE, ""); err != nil {
		return Namespace{}, fmt.Errorf("making a private set of mounts: %w", err)
	}
	dev, err := unix.OpenTree(unix.AT_FDCWD, "/dev", unix.OPEN_TREE_CLONE|unix.OPEN_TREE_CLOEXEC|unix.AT_RECURSIVE)
	return Namespace{dev}, os.NewSyscallError("open_tree", err)
}

// Apply takes the steps in order.
func (n Namespace) Apply(steps []Step) error {
	for _, step := range steps {
		if err := n.apply(step); err != nil {
			return fmt.Errorf("making the private %s: %w", step.Path, err)
		}
	}
	return nil
}

func (n Namespace) apply(step Step) error {
	switch step.Kind {
	case MachineDev:
		return os.NewSyscallError("move_mount", unix.MoveMount(n.dev, "", unix.AT_FDCWD, step.Path, unix.MOVE_MOUNT_F_EMPTY_PATH))
	case Cover:
		return cover(step.Path, func() error { return bind(step.Source, step.Path) }, bindUnlessLink)
	case Graft:
		parent := path.Dir(step.Path)
		if err := cover(parent, func() error { return mountTmpfs(parent) }, recreate); err != nil {
			return err
		}
		if err := os.MkdirAll(step.Path, 0o755); err != nil {
			return err
		}
	}
	return bind(step.Source, step.Path)
}

// cover calls mount, which hides dir, and then keep for each entry that dir had.
func cover(dir string, mount func() error, keep func(source, target string, kind fs.FileMode) error) error {
	original, err := os.OpenFile(dir, os.O_RDONLY|unix.O_DIRECTORY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = original.Close() }()
	entries, err := original.ReadDir(-1)
	if err != nil {
		return err
	}
	if err := mount(); err != nil {
		return err
	}
	source := "/proc/self/fd/" + strconv.Itoa(int(original.Fd())) + "/"
	for _, entry := range entries {
		err := keep(source+entry.Name(), dir+"/"+entry.Name(), entry.Type())
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("keeping %s/%s: %w", dir, entry.Name(), err)
		}
	}
	return nil
}

func mountTmpfs(dir string) error {
	return os.NewSyscallError("mount", unix.Mount("vsubdevd", dir, "tmpfs", unix.MS_NOSUID|unix.MS_NODEV, "mode=755"))
}

func bindUnlessLink(source, target string, kind fs.FileMode) error {
	if kind == fs.ModeSymlink {
		return nil
	}
	return bind(source, target)
}

// recreate makes a mount point for source, and mounts it.
func recreate(source, target string, kind fs.FileMode) (err error) {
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
