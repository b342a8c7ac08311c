package serve

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse"
	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
)

const (
	dockerFlags = "`--device /dev/cuse --device-cgroup-rule 'c *:* rmw' --cap-add SYS_ADMIN --security-opt apparmor=unconfined`"
	otherWay    = "`vsubdevd run`, which needs neither root nor CUSE"
)

// Check tells whether this process can make nodes, by making one. The error is
// a single message with the cause and its remedy.
func Check() error {
	_, err := probe()
	return err
}

func openCUSE() (int, error) {
	fd, err := unix.Open("/dev/cuse", unix.O_RDWR|unix.O_CLOEXEC, 0)
	root := os.Geteuid() == 0
	if err == nil && root {
		return fd, nil
	}
	if err == nil {
		_ = unix.Close(fd)
	}
	return -1, explain(err, root)
}

// explain words the result of opening /dev/cuse.
func explain(err error, root bool) error {
	switch {
	case errors.Is(err, unix.ENOENT), errors.Is(err, unix.ENODEV), errors.Is(err, unix.ENXIO):
		return fmt.Errorf("this host has no CUSE (/dev/cuse: %w): load it with `sudo modprobe cuse` and serve as root; "+
			"in Docker, load it on the host and add %s; or use %s", err, dockerFlags, otherWay)
	case !root:
		return fmt.Errorf("only root can make device nodes: use `sudo vsubdevd serve`, or %s", otherWay)
	case errors.Is(err, unix.EPERM), errors.Is(err, unix.EACCES):
		return confined(fmt.Errorf("open /dev/cuse: %w", err))
	default:
		return fmt.Errorf("open /dev/cuse: %w", err)
	}
}

func confined(cause error) error {
	return fmt.Errorf("this root user is confined, as in a container (%w): in Docker, add %s; or use %s",
		cause, dockerFlags, otherWay)
}

// absent is a device that cannot be opened.
type absent struct{}

func (absent) Open(chardev.Call, int, func()) (chardev.File, unix.Errno) { return nil, unix.ENODEV }

// probe makes a device and removes it again, and returns the major number that
// the kernel chose for it. Media nodes can use that without holding on to it:
// whoever is given it next takes minors below ours.
func probe() (major uint32, err error) {
	fd, err := openCUSE()
	if err != nil {
		return 0, err
	}
	_ = unix.Close(fd) // It was opened for the explanation of a failure.
	server, err := cuse.NewServer()
	if err != nil {
		return 0, err
	}
	defer server.Close()
	node := devNode{name: fmt.Sprintf("vsubdevd-%016x", rand.Uint64()), permissions: host.Permissions{Mode: 0o600}}
	if _, err := server.Register(node.name, chardev.Number{}, absent{}); err != nil {
		return 0, err
	}
	text, err := os.ReadFile(filepath.Join(cuseDevices, node.name, "dev"))
	if err == nil {
		node.number, err = chardev.ParseNumber(string(text))
	}
	if err != nil {
		return 0, fmt.Errorf("sysfs does not show CUSE devices (%w): mount it on /sys, or use %s", err, otherWay)
	}

	// A container may lack CAP_MKNOD, or its cgroup may forbid unknown devices.
	defer func() { _ = node.remove() }()
	if err = node.make(); err == nil {
		err = os.NewSyscallError("access to a new device", unix.Access(node.path(), unix.R_OK|unix.W_OK))
	}
	if err != nil {
		return 0, confined(err)
	}
	return node.number.Major, nil
}
