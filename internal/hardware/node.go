// Package hardware is a client of real media, sub-device and video nodes. Except
// for those of a [Writer], its typed calls only read, or change the TRY state of
// their own open file.
package hardware

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/host"
)

// ErrGone answers every call once the real device has gone.
var ErrGone = devices.Refuse(unix.ENODEV, "the real device has gone")

// Node is a real device node.
type Node struct {
	host.Place
	Class       host.Class
	Permissions host.Permissions
	// inode tells this node from one that takes its name and number later.
	inode [2]uint64
}

// classes has the kernel's names for camera nodes, without their numbers.
var classes = map[string]host.Class{
	"media": host.Media, "v4l-subdev": host.Subdev, "video": host.Video,
	"vbi": host.Video, "radio": host.Video, "swradio": host.Video, "v4l-touch": host.Video,
}

func classOf(name string) (host.Class, bool) {
	class, ok := classes[strings.TrimRight(filepath.Base(name), "0123456789")]
	return class, ok
}

const wanted = "give a media node, such as /dev/media0, or a sub-device node, such as /dev/v4l-subdev0"

// find identifies a media or sub-device node. It does so without opening it,
// since to open some other devices is to start them.
func find(path string) (*Node, error) {
	n, err := identify(path)
	if err != nil {
		return nil, err
	}
	if n.Class != host.Video {
		return n, nil
	}
	if graph, _ := graphOf(n); graph != nil {
		return nil, fmt.Errorf("%s is a video node; give its media node, %s, or one of that graph's sub-device nodes", path, graph.Media.Path)
	}
	return nil, fmt.Errorf("%s is a video node; %s", path, wanted)
}

func identify(path string) (*Node, error) {
	var status unix.Stat_t
	if err := unix.Stat(path, &status); err != nil {
		return nil, fmt.Errorf("%s: %w; %s", path, err, wanted)
	}
	if status.Mode&unix.S_IFMT != unix.S_IFCHR {
		return nil, fmt.Errorf("%s is not a character device; %s", path, wanted)
	}
	n := &Node{
		Place:       host.Place{Path: path, Number: chardev.Number{Major: unix.Major(status.Rdev), Minor: unix.Minor(status.Rdev)}},
		Permissions: host.Permissions{Mode: fs.FileMode(status.Mode).Perm(), UID: status.Uid, GID: status.Gid},
		inode:       [2]uint64{status.Dev, status.Ino},
	}
	// A container may have the node without its entry in sysfs.
	name, err := os.Readlink(n.sysfs())
	if err != nil {
		name, _ = filepath.EvalSymlinks(path)
	}
	var known bool
	if n.Class, known = classOf(name); !known {
		return nil, fmt.Errorf("%s is not a V4L2 or media device; %s", path, wanted)
	}
	return n, nil
}

func (n *Node) sysfs() string {
	return "/sys/dev/char/" + n.Number.String()
}

// label returns the name that sysfs has for a V4L2 node, or else its file's.
func (n *Node) label() string {
	text, _ := os.ReadFile(n.sysfs() + "/name")
	if name := strings.TrimSpace(string(text)); name != "" {
		return name
	}
	return filepath.Base(n.Path)
}

// allNodes lists the camera nodes in /dev.
func allNodes() (nodes []*Node) {
	entries, _ := os.ReadDir("/dev")
	for _, entry := range entries {
		if _, camera := classOf(entry.Name()); camera {
			if n, err := identify("/dev/" + entry.Name()); err == nil {
				nodes = append(nodes, n)
			}
		}
	}
	return nodes
}

// gone tells whether the path no longer leads to this node.
func (n *Node) gone() bool {
	var status unix.Stat_t
	if err := unix.Stat(n.Path, &status); err != nil {
		return !errors.Is(err, unix.EACCES)
	}
	return n.inode != [2]uint64{status.Dev, status.Ino}
}

// explain recognizes the several ways in which a device says that it has gone.
func (n *Node) explain(errno unix.Errno) error {
	switch errno {
	case 0:
		return nil
	case unix.ENODEV:
		return ErrGone
	case unix.ENOTCONN, unix.ECONNABORTED: // the server of a CUSE device has ended
		return ErrGone
	case unix.EIO, unix.ENXIO: // the media core's answers
		if n.gone() {
			return ErrGone
		}
	default:
	}
	return errno
}
