package serve

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host"
)

// cuseDevices holds a directory for each CUSE device, to which /sys/dev/char
// links. Nothing can be added to one, but a tmpfs can be mounted over it.
const cuseDevices = "/sys/devices/virtual/cuse"

func (s *slot) directory() string { return filepath.Join(cuseDevices, s.name) }

// cover hides the device's directory under an empty one.
func (s *slot) cover() error {
	const flags = unix.MS_NOSUID | unix.MS_NODEV | unix.MS_NOEXEC
	if err := unix.Mount("vsubdevd", s.directory(), "tmpfs", flags, "mode=755,size=1m"); err != nil {
		return &fs.PathError{Op: "mount", Path: s.directory(), Err: err}
	}
	s.covered = true
	return nil
}

func (s *slot) uncover() error {
	if !s.covered {
		return nil
	}
	s.covered = false
	if err := unix.Unmount(s.directory(), unix.MNT_DETACH); err != nil {
		return &fs.PathError{Op: "unmount", Path: s.directory(), Err: err}
	}
	return nil
}

// describe gives the device's directory what a real node's has, above all
// device/mediaN, where v4l-utils look for the media device.
func (s *slot) describe() error {
	if err := s.uncover(); err != nil {
		return err
	}
	in := func(name string) string { return filepath.Join(s.directory(), name) }
	uevent, err := unix.Open(in("uevent"), unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return &fs.PathError{Op: "open", Path: in("uevent"), Err: err}
	}
	defer func() { _ = unix.Close(uevent) }()
	if err := s.cover(); err != nil {
		return err
	}

	attribute := func(name, value string) error {
		return errors.Join(os.WriteFile(in(name), []byte(host.OneLine(value)+"\n"), 0o444), os.Chmod(in(name), 0o444))
	}
	err = errors.Join(
		attribute("dev", s.number.String()),
		// The kernel's own file, because udevadm trigger writes to it.
		attribute("uevent", ""),
		os.NewSyscallError("mount", unix.Mount(fmt.Sprintf("/proc/self/fd/%d", uevent), in("uevent"), "", unix.MS_BIND, "")),
		os.Symlink("../../../../class/cuse", in("subsystem")),
		os.Mkdir(in("device"), 0o755),
		os.Chmod(in("device"), 0o755),
	)
	if media, ok := s.host.media[s.node.Board]; ok {
		err = errors.Join(err, os.Symlink("../../"+media, in("device/"+media)))
	}
	if s.node.Class == host.Media {
		err = errors.Join(err, attribute("model", s.node.Board.Model))
	} else {
		err = errors.Join(err, attribute("name", s.node.Label))
	}
	if err != nil {
		// The kernel's directory serves tools better than half of ours.
		return errors.Join(err, s.uncover())
	}
	return nil
}
