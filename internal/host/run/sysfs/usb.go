package sysfs

import (
	"fmt"
	"path"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

const usbBus = "/sys/bus/usb"

// usbDevice is a camera on a port of a host controller, which is a platform device.
type usbDevice struct {
	host.USB
	controller, port string
	bus              int
}

// newUSBDevice takes the first bus on which the machine has no devices, and no other
// board this port.
func newUSBDevice(identity host.USB, port host.USBPort, taken func(path string) bool) *usbDevice {
	u := &usbDevice{USB: identity, port: port.Path, bus: 1}
	u.controller = unique(fileName(port.Controller), func(name string) bool { return taken(platformDevices + "/" + name) })
	for taken(fmt.Sprint(usbBus, "/devices/usb", u.bus)) || taken(u.listing()) {
		u.bus++
	}
	return u
}

func (u *usbDevice) name() string          { return fmt.Sprint(u.bus, "-", u.port) }
func (u *usbDevice) interfaceName() string { return u.name() + ":1.0" }
func (u *usbDevice) listing() string       { return usbBus + "/devices/" + u.name() }

func (u *usbDevice) dir() string {
	return fmt.Sprint(platformDevices, "/", u.controller, "/usb", u.bus, "/", u.name())
}

func (u *usbDevice) interfaceDir() string { return u.dir() + "/" + u.interfaceName() }

// Attachment returns what stays of a USB camera while no driver is bound to it.
func (b *Board) Attachment() *Device {
	d, u := &Device{}, b.usb
	hub := path.Dir(u.dir())
	controller := path.Dir(hub)
	d.directory(controller)
	d.link(controller+"/subsystem", platformBus)
	d.deviceTreeNode(controller, "/"+u.controller)
	d.directory(hub)

	product := fmt.Sprintf("PRODUCT=%x/%x/%x", u.Vendor, u.Product, u.Release)
	dir := u.dir()
	d.directory(dir)
	d.attribute(dir+"/uevent", "DEVTYPE=usb_device", "DRIVER=usb", product, "TYPE=239/2/1", fmt.Sprintf("BUSNUM=%03d", u.bus))
	for _, a := range [][2]string{
		{"idVendor", hex(u.Vendor)}, {"idProduct", hex(u.Product)}, {"bcdDevice", hex(u.Release)},
		{"manufacturer", line(u.Manufacturer)}, {"product", line(b.model)}, {"serial", line(u.Serial)},
		{"busnum", fmt.Sprint(u.bus)}, {"devpath", u.port}, {"speed", "480"}, {"removable", "removable"}, {"bDeviceClass", "ef"},
	} {
		// A device lacks the attribute of a string that it does not have.
		if a[1] != "" {
			d.attribute(dir+"/"+a[0], a[1])
		}
	}
	d.link(dir+"/subsystem", usbBus)
	d.link(u.listing(), dir)

	alias := fmt.Sprintf("usb:v%04Xp%04Xd%04XdcEFdsc02dp01ic0Eisc01ip00in00", u.Vendor, u.Product, u.Release)
	dir = u.interfaceDir()
	d.directory(dir)
	d.attribute(dir+"/uevent", "DEVTYPE=usb_interface", product, "TYPE=239/2/1", "INTERFACE=14/1/0", "MODALIAS="+alias)
	for _, a := range [][2]string{
		{"modalias", alias}, {"interface", line(b.model)},
		{"bInterfaceNumber", "00"}, {"bInterfaceClass", "0e"}, {"bInterfaceSubClass", "01"}, {"bInterfaceProtocol", "00"},
	} {
		d.attribute(dir+"/"+a[0], a[1])
	}
	d.link(dir+"/subsystem", usbBus)
	d.link(usbBus+"/devices/"+u.interfaceName(), dir)
	return d
}

func hex(n uint16) string { return fmt.Sprintf("%04x", n) }

// Binding is a driver that holds a device of a board.
type Binding struct {
	// Driver is the driver's directory, which has a link named Device while it is bound.
	Driver, Device string
	dir            string
}

// Bindings lists those of a USB camera: that of its interface, and that of the whole device.
func (b *Board) Bindings() []Binding {
	if b.usb == nil {
		return nil
	}
	return []Binding{
		{usbBus + "/drivers/" + b.driver, b.usb.interfaceName(), b.usb.interfaceDir()},
		{usbBus + "/drivers/usb", b.usb.name(), b.usb.dir()},
	}
}

// Drivers returns the files of a USB camera's drivers, which outlast it. store gets
// the name that is written to a driver's bind or unbind.
func (b *Board) Drivers(store func(driver, device string, bind bool) unix.Errno) *Device {
	d := &Device{}
	d.directory("/sys/module/" + b.driver)
	for _, binding := range b.Bindings() {
		d.directory(binding.Driver)
		for name, bind := range map[string]bool{"bind": true, "unbind": false} {
			d.Entries = append(d.Entries, view.Entry{Kind: view.File, Path: binding.Driver + "/" + name, Store: func(text string) unix.Errno {
				return store(binding.Driver, strings.TrimSuffix(text, "\n"), bind)
			}})
		}
	}
	return d
}

// usbCamera adds a board's USB device with its drivers bound, and returns the
// directory of its interface.
func (d *Device) usbCamera(board *Board) string {
	u := board.usb
	d.Entries = append(d.Entries, board.Attachment().Entries...)
	for _, binding := range board.Bindings() {
		d.link(binding.dir+"/driver", binding.Driver)
		d.link(binding.Driver+"/"+binding.Device, binding.dir)
	}
	d.UdevProperties = append(d.UdevProperties, "ID_PATH=platform-"+u.controller+"-usb-0:"+u.port+":1.0", "ID_BUS=usb", "ID_TYPE=video",
		"ID_VENDOR="+u.vendorName(), "ID_VENDOR_ID="+hex(u.Vendor), "ID_MODEL="+fileName(board.model), "ID_MODEL_ID="+hex(u.Product),
		"ID_REVISION="+hex(u.Release), "ID_SERIAL="+board.idSerial(), "ID_USB_INTERFACE_NUM=00", "ID_USB_DRIVER="+board.driver)
	if u.Serial != "" {
		d.UdevProperties = append(d.UdevProperties, "ID_SERIAL_SHORT="+fileName(u.Serial))
	}
	return u.interfaceDir()
}

func (u *usbDevice) vendorName() string {
	if u.Manufacturer == "" {
		return hex(u.Vendor)
	}
	return fileName(u.Manufacturer)
}

// idSerial is udev's ID_SERIAL, which names a camera in /dev/v4l/by-id.
func (b *Board) idSerial() string {
	id := b.usb.vendorName() + "_" + fileName(b.model)
	if b.usb.Serial != "" {
		id += "_" + fileName(b.usb.Serial)
	}
	return id
}
