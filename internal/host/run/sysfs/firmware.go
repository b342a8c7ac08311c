package sysfs

import (
	"path"
	"strings"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

const deviceTree = "/sys/firmware/devicetree/base"

// sensor adds a device with a firmware node, whose path libcamera takes as the
// camera's identity, and returns its directory.
func (d *Device) sensor(board *Board, node host.Node) string {
	name := board.reserve(fileName(node.Label))
	// The prefix keeps the user's text apart from the board's other entries.
	dir := board.Path() + "/sensor-" + name
	d.directory(dir)
	d.attribute(dir+"/name", line(node.Label))
	switch {
	case node.Firmware == "":
		d.deviceTreeNode(dir, "/"+board.name+"/"+name)
	case node.Firmware[0] == '/':
		var clean string
		for element := range strings.SplitSeq(node.Firmware[1:], "/") {
			clean += "/" + fileName(element)
		}
		d.deviceTreeNode(dir, board.reserve(clean+board.suffix))
	default:
		d.attribute(dir + "/uevent")
		d.directory(dir + "/firmware_node")
		d.attribute(dir+"/firmware_node/path", board.reserve(host.OneLine(node.Firmware)+board.suffix))
	}
	if board.media != "" {
		// v4l-utils look for the media node among the entries of the parent.
		d.link(dir+"/"+board.media, board.Path()+"/"+board.media)
	}
	return dir
}

// deviceTreeNode gives the device in dir the node with a full name.
func (d *Device) deviceTreeNode(dir, fullName string) {
	node := deviceTree
	for element := range strings.SplitSeq(fullName[1:], "/") {
		node += "/" + element
		d.directory(node)
	}
	name, _, _ := strings.Cut(path.Base(node), "@")
	d.Entries = append(d.Entries, view.Entry{Kind: view.File, Path: node + "/name", Data: name + "\x00"})
	d.attribute(dir+"/uevent", "OF_NAME="+name, "OF_FULLNAME="+fullName)
	d.link(dir+"/of_node", node)
}

// reserve numbers a name until no other sensor of the board has it.
func (b *Board) reserve(name string) string {
	name = unique(name, func(name string) bool { return b.sensors[name] })
	b.sensors[name] = true
	return name
}
