package hardware

import (
	"errors"
	"os"
	"runtime"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/procfs"
)

var errIdentity = devices.Refuse(unix.EACCES, "the daemon cannot check the client's access to the real node")

// As runs work with a client's access to files. The real node's owner, mode and
// ACL then decide as they are now, whatever they were when ours was made. Only a
// daemon that is root can be reached by other users.
func As(client chardev.Caller, work func() error) error {
	if os.Geteuid() != 0 || client.UID == 0 {
		return work()
	}
	// These calls change the calling thread alone.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	own, err := unix.Getgroups()
	if err != nil || unix.Setgroups(procfs.Groups(client.TID)) != nil {
		return errIdentity
	}
	defer func() {
		_, _, _ = unix.Setfsuid(0), unix.Setfsgid(os.Getegid()), unix.Setgroups(own)
	}()
	_, _ = unix.Setfsgid(int(client.GID)), unix.Setfsuid(int(client.UID))
	// They report no failure, but always the id that was in force.
	uid, _ := unix.SetfsuidRetUid(-1)
	gid, _ := unix.SetfsgidRetGid(-1)
	if uint32(uid) != client.UID || uint32(gid) != client.GID {
		return errIdentity
	}
	return work()
}

// Access refuses an access mode that the real node would refuse. A node that has
// gone refuses nobody.
func (n *Node) Access(mode int) error {
	wanted := [...]uint32{unix.O_RDONLY: unix.R_OK, unix.O_WRONLY: unix.W_OK, unix.O_RDWR: unix.R_OK | unix.W_OK, unix.O_ACCMODE: unix.R_OK | unix.W_OK}
	if err := unix.Faccessat2(unix.AT_FDCWD, n.Path, wanted[mode], unix.AT_EACCESS); errors.Is(err, unix.EACCES) {
		return err
	}
	return nil
}
