// Package host describes the nodes of a board to whatever makes them appear: package
// serve for the whole machine, or package run for one process tree.
package host

import (
	"io/fs"
	"strings"
	"unicode"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// Class is a kind of node. It decides the node's name, major number and place
// in sysfs.
type Class uint8

// The classes of node.
const (
	Media  Class = iota // /dev/mediaN
	Subdev              // /dev/v4l-subdevN
	Video               // /dev/videoN
	Heap                // /dev/dma_heap/system; needs Abilities.Descriptors
)

// VideoMajor is the major number of every V4L2 node.
const VideoMajor = 81

// Board is the hardware that a group of nodes belongs to, as sysfs shows it.
// Its strings are users' text.
type Board struct {
	Driver, Model, BusInfo string
	Identity
	// USB is set for a board whose BusInfo is a USBPort's.
	USB *USB
	// SetPlugged plugs or unplugs a USB board, for a client that binds or unbinds its driver.
	SetPlugged func(plugged bool) error
}

// Identity is what sysfs alone knows of a board. Clients derive a camera's stable name
// from it.
type Identity struct {
	// Name is that of the board's platform device, if BusInfo does not give it.
	Name string
	// NoFirmware marks a board that no firmware describes. Its sensors have no
	// devices of their own.
	NoFirmware bool
}

// Permissions says who may open a node.
type Permissions struct {
	Mode     fs.FileMode
	UID, GID uint32
}

// Node describes a node to be made.
type Node struct {
	Class Class
	// Board is the same pointer for all nodes of a board; nil for a Heap. A
	// board has at most one Media node, which is added before its others.
	Board *Board
	// Label is the entity's name, for sysfs. It is users' text.
	Label string
	// Index, if set, is the number that the name ends in, provided it is free.
	Index *uint8
	// Alias, if set, is the number of a second name, provided that is free and the host
	// has /dev to itself.
	Alias *uint8
	// Links holds further names for a Heap, in its directory.
	Links []string
	// Sensor marks a sub-device that needs a firmware node of its own in sysfs,
	// from which clients derive a camera's stable identity.
	Sensor bool
	// Firmware, if set, is the path of that node: "/soc/i2c@0/sensor@10" in a device
	// tree, or `\_SB_.PCI0.CAM0` in ACPI. It is users' text.
	Firmware string
	Device   chardev.Device
	// Role is what a video node does, as udev's ID_V4L_CAPABILITIES names it.
	Role string
	// DescriptorRequests lists the ioctls that return a file descriptor.
	DescriptorRequests []uint32
	// Ceiling, if set, holds the permissions of the real node behind this one.
	// The host opens the node to nobody whom those would refuse.
	Ceiling *Permissions
}

// Host is a place where nodes appear: the whole system, or one process tree.
type Host interface {
	Abilities() feature.Abilities
	// Add reserves a name and a number. The node appears on Show.
	Add(Node) (Slot, error)
	// Expose keeps a real node of this machine usable beside the virtual ones,
	// as a member of board, and returns where clients find it.
	Expose(path string, board *Board) (Place, error)
}

// Place is where clients find a node.
type Place struct {
	Path   string
	Number chardev.Number
}

// Slot is a reserved name and number.
type Slot interface {
	Place() Place
	// Show makes the node and its sysfs entries appear; it can be opened when
	// Show returns.
	Show() error
	// Hide removes them. Files that are open still reach the Device, which
	// decides how they fail.
	Hide() error
}

// A Mover is a Slot that can change its name.
type Mover interface {
	// Move returns a slot for the same device under another name, in place of this
	// one, which is hidden.
	Move() (Slot, error)
}

// OneLine turns the control characters of a name into spaces, so that it cannot
// add a line to an attribute or a property.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
