package host

import (
	"regexp"
	"strconv"
)

// USB is what the descriptors of a USB camera say. Its strings are users' text.
type USB struct {
	Vendor, Product, Release uint16
	Manufacturer, Serial     string
}

// USBPort is the place of a USB device.
type USBPort struct {
	Controller string
	// Path is the port on each hub from the controller on, as in "1.4".
	Path string
}

var usbBusInfo = regexp.MustCompile(`^usb-(.+)-(\d{1,3}(?:\.\d{1,3})*)$`)

// ParseUSBPort reads the bus_info of a USB device, as in "usb-0000:00:14.0-1.4".
func ParseUSBPort(busInfo string) (USBPort, bool) {
	parts := usbBusInfo.FindStringSubmatch(busInfo)
	if parts == nil {
		return USBPort{}, false
	}
	return USBPort{parts[1], parts[2]}, true
}

// BusInfo is the inverse of ParseUSBPort.
func (p USBPort) BusInfo() string { return "usb-" + p.Controller + "-" + p.Path }

// Root returns a port of the same controller's root hub.
func (p USBPort) Root(number int) USBPort { return USBPort{p.Controller, strconv.Itoa(number)} }
