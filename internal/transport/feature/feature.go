// Package feature declares what a device can do on a FUSE mount, beyond package chardev:
// be mapped, and hand out descriptors. Both need the help of a host that intercepts its
// clients' system calls, so they are not public.
package feature

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// Abilities is what a transport can do beyond ioctl and poll.
type Abilities struct {
	Read        bool // read(2) reaches a chardev.Reader
	Mmap        bool // mmap(2) reaches a Mappable
	Descriptors bool // Installer works
	// MaxTransfer is the most memory that one ioctl can borrow in each
	// direction, or 0 if the transport sets no limit.
	MaxTransfer int
}

// Installer is an ioctl that can return a descriptor.
type Installer interface {
	// Install gives the caller a descriptor for the daemon's open file fd, which stays
	// the daemon's to close. It works for the requests in host.Node.DescriptorRequests,
	// where Abilities.Descriptors is set.
	Install(fd int, closeOnExec bool) (int32, unix.Errno)
}

// InstallerOf returns the ioctl's Installer, or one that gives ENOTTY.
func InstallerOf(call chardev.Ioctl) Installer {
	if installer, ok := call.(Installer); ok {
		return installer
	}
	return noInstaller{}
}

type noInstaller struct{}

func (noInstaller) Install(int, bool) (int32, unix.Errno) { return -1, unix.ENOTTY }
