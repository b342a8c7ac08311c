package serve

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"strconv"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
)

func (o Options) permissions() (host.Permissions, error) {
	p := host.Permissions{Mode: o.Mode}
	if p.Mode == 0 {
		p.Mode = 0o660
	}
	if p.Mode != p.Mode.Perm() {
		return p, fmt.Errorf("mode %#o has more than permission bits; give one such as 0660", uint32(p.Mode))
	}
	name := o.Group
	if name == "" {
		name = "video"
	}
	if group, err := user.LookupGroup(name); err == nil {
		name = group.Gid
	}
	gid, err := strconv.ParseUint(name, 10, 32)
	if err == nil {
		p.GID = uint32(gid)
	} else if o.Group != "" {
		return p, fmt.Errorf("there is no group %q; give a name from /etc/group, or a number", o.Group)
	}
	return p, nil
}

// below takes from p whatever would admit a user whom the ceiling refuses.
func below(p host.Permissions, ceiling *host.Permissions) host.Permissions {
	if ceiling == nil {
		return p
	}
	group, others := ceiling.Mode>>3&7, ceiling.Mode&7
	if p.GID != ceiling.GID {
		// Anyone, in our group or outside it, may or may not be in the other.
		group &= others
		others = group
	}
	p.Mode &= 0o700 | group<<3 | others
	return p
}

// A devNode is an entry of /dev.
type devNode struct {
	name        string
	number      chardev.Number
	permissions host.Permissions
}

func numberOf(stat *unix.Stat_t) (number chardev.Number, isDevice bool) {
	return chardev.Number{Major: unix.Major(stat.Rdev), Minor: unix.Minor(stat.Rdev)}, stat.Mode&unix.S_IFMT == unix.S_IFCHR
}

func (d devNode) path() string { return "/dev/" + d.name }

// present tells whether the name stands for this very device.
func (d devNode) present() bool {
	var stat unix.Stat_t
	if unix.Lstat(d.path(), &stat) != nil {
		return false
	}
	number, ok := numberOf(&stat)
	return ok && number == d.number
}

// make sets the node's permissions, after making it where devtmpfs has not.
func (d devNode) make() error {
	if !d.present() {
		err := unix.Mknod(d.path(), unix.S_IFCHR|0o600, int(unix.Mkdev(d.number.Major, d.number.Minor)))
		if errors.Is(err, unix.EEXIST) {
			return fmt.Errorf("another device has taken the name %s", d.path())
		} else if err != nil {
			return &fs.PathError{Op: "mknod", Path: d.path(), Err: err}
		}
	}
	if err := os.Chown(d.path(), int(d.permissions.UID), int(d.permissions.GID)); err != nil {
		return err
	}
	return os.Chmod(d.path(), d.permissions.Mode)
}

// remove leaves alone whatever else has the name.
func (d devNode) remove() error {
	if !d.present() {
		return nil
	}
	return os.Remove(d.path())
}
