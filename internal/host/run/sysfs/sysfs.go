// Package sysfs says what sysfs, udev's database and a uevent hold for a camera
// node. It follows v4l2-dev.c, mc-devnode.c and the platform bus.
package sysfs

import (
	"fmt"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

const (
	platformDevices = "/sys/devices/platform"
	platformBus     = "/sys/bus/platform"
	videoClass      = "/sys/class/video4linux"
	mediaBus        = "/sys/bus/media"
	heapClass       = "/sys/class/dma_heap"
	byNumber        = "/sys/dev/char"
)

// Board is a platform or USB device that owns nodes.
type Board struct {
	name, driver, model string
	// suffix tells a board, and its firmware nodes, from an earlier one of its name.
	suffix     string
	noFirmware bool
	// media is the name of the board's media node, if it has one.
	media string
	// nodes counts those of each class.
	nodes map[host.Class]int
	// sensors holds the names and the firmware paths that are in use.
	sensors map[string]bool
	usb     *usbDevice
}

// NewBoard names the platform device after the board's bus, as the kernel
// derives the one from the other. taken tells which paths are in use.
func NewBoard(board *host.Board, taken func(path string) bool) *Board {
	driver := fileName(board.Driver)
	name := driver + ".0"
	if board.Name != "" {
		name = fileName(board.Name)
	} else if device, ok := strings.CutPrefix(board.BusInfo, "platform:"); ok {
		name = fileName(device)
	}
	free := unique(name, func(name string) bool { return taken(platformDevices + "/" + name) })
	b := &Board{
		name: free, driver: driver, model: board.Model,
		suffix: free[len(name):], noFirmware: board.NoFirmware, nodes: map[host.Class]int{}, sensors: map[string]bool{},
	}
	if port, onUSB := host.ParseUSBPort(board.BusInfo); onUSB && board.USB != nil {
		b.usb = newUSBDevice(*board.USB, port, taken)
		b.name, b.noFirmware = b.usb.name(), true
	}
	return b
}

// Path is the board's directory.
func (b *Board) Path() string {
	if b.usb != nil {
		return b.usb.interfaceDir()
	}
	return platformDevices + "/" + b.name
}

// Holds tells whether a path is that of the board's device, or of its listing.
func (b *Board) Holds(name string) bool {
	return name == b.Path() || b.usb != nil && name == b.usb.listing()
}

// Device is one node's part of sysfs.
type Device struct {
	// Entries come parents first. The devices of a board share some.
	Entries []view.Entry
	// Properties are those of the kernel's uevent, without ACTION and SEQNUM.
	Properties []string
	// UdevProperties are what udev's standard rules add.
	UdevProperties []string

	// index is the node's place among those of its class on its board.
	index int
}

// NewDevice describes a node of board, which is nil for a heap.
func NewDevice(board *Board, node host.Node, place host.Place) *Device {
	index := 0
	if board != nil {
		index = board.nodes[node.Class]
		board.nodes[node.Class]++
	}
	return newDevice(board, node, place, index)
}

// MovedTo describes the same node under another name.
func (d *Device) MovedTo(board *Board, node host.Node, place host.Place) *Device {
	return newDevice(board, node, place, d.index)
}

func newDevice(board *Board, node host.Node, place host.Place, index int) *Device {
	devName := strings.TrimPrefix(place.Path, "/dev/")
	name := path.Base(devName)
	d := &Device{index: index}
	var dir, subsystem, listing string
	switch node.Class {
	case host.Heap:
		dir, subsystem, listing = "/sys/devices/virtual/dma_heap/"+name, heapClass, heapClass
		d.directory(dir)
	case host.Media:
		board.media = name
		dir, subsystem, listing = d.parent(board)+"/"+name, mediaBus, mediaBus+"/devices"
		d.directory(dir)
		d.attribute(dir+"/model", line(board.model))
	default:
		dir, subsystem, listing = d.videoDevice(board, node, name), videoClass, videoClass
	}

	number := place.Number.String()
	variables := []string{
		fmt.Sprintf("MAJOR=%d", place.Number.Major),
		fmt.Sprintf("MINOR=%d", place.Number.Minor),
		"DEVNAME=" + devName,
	}
	d.Properties = append([]string{
		"DEVPATH=" + strings.TrimPrefix(dir, "/sys"),
		"SUBSYSTEM=" + path.Base(subsystem),
	}, variables...)
	d.attribute(dir+"/dev", number)
	d.attribute(dir+"/uevent", variables...)
	d.link(dir+"/subsystem", subsystem)

	d.udev(node.Class, place)

	// These come last, so that whoever finds the device finds it whole.
	d.link(byNumber+"/"+number, dir)
	d.link(listing+"/"+name, dir)
	return d
}

// parent adds the board's own device and returns its directory.
func (d *Device) parent(board *Board) string {
	if board.usb != nil {
		return d.usbCamera(board)
	}
	dir, driver := board.Path(), platformBus+"/drivers/"+board.driver
	d.directory(dir)
	d.attribute(dir+"/uevent", "DRIVER="+board.driver, "MODALIAS=platform:"+board.driver)
	d.attribute(dir+"/modalias", "platform:"+board.driver)
	d.link(dir+"/subsystem", platformBus)
	d.link(driver+"/"+board.name, dir)
	d.link(dir+"/driver", driver)
	d.link(platformBus+"/devices/"+board.name, dir)
	d.UdevProperties = append(d.UdevProperties, "ID_PATH=platform-"+board.name)
	return dir
}

// videoDevice adds what is special to the video4linux class and returns the
// node's directory.
func (d *Device) videoDevice(board *Board, node host.Node, name string) string {
	parent := d.parent(board)
	if node.Firmware != "" || node.Sensor && !board.noFirmware {
		parent = d.sensor(board, node)
	}
	dir := parent + "/video4linux/" + name
	d.directory(path.Dir(dir))
	d.directory(dir)
	d.attribute(dir+"/name", line(node.Label))
	d.attribute(dir+"/index", strconv.Itoa(d.index))
	d.attribute(dir+"/dev_debug", "0")
	d.link(dir+"/device", parent)
	if node.Class == host.Video {
		roles := ":"
		if node.Role != "" {
			roles += node.Role + ":"
		}
		d.UdevProperties = append(d.UdevProperties,
			"ID_V4L_VERSION=2", "ID_V4L_PRODUCT="+line(board.model), "ID_V4L_CAPABILITIES="+roles)
	}
	return dir
}

func (d *Device) directory(name string) {
	d.Entries = append(d.Entries, view.Entry{Kind: view.Directory, Path: name})
}

func (d *Device) attribute(name string, lines ...string) {
	d.Entries = append(d.Entries, view.Entry{Kind: view.File, Path: name, Data: strings.Join(lines, "\n") + "\n"})
}

// link is relative, like all of sysfs's: libudev and others rely on it.
func (d *Device) link(name, target string) {
	// The last element is always spelled out, because tools read the name there.
	dir, _ := filepath.Rel(path.Dir(name), path.Dir(target)) // both are absolute
	d.Entries = append(d.Entries, view.Entry{Kind: view.Link, Path: name, Data: path.Join(dir, path.Base(target))})
}
