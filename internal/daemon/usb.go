package daemon

import (
	"cmp"
	"slices"

	"github.com/vsubdev/vsubdev/internal/host"
)

// unknownCamera has the ids of Linux's own webcam gadget.
var unknownCamera = host.USB{Vendor: 0x1d6b, Product: 0x0102}

// connectUSB gives a board on USB its identity, and a port that no earlier board has.
func (d *Daemon) connectUSB(b *Board) {
	port, onUSB := host.ParseUSBPort(b.Info.BusInfo)
	if !onUSB {
		return
	}
	earlier, wanted := d.Boards[:slices.Index(d.Boards, b)], port
	for next := 1; slices.ContainsFunc(earlier, func(o *Board) bool { return o.Info.BusInfo == port.BusInfo() }); next++ {
		port = port.Root(next)
	}
	if b.Info.BusInfo = port.BusInfo(); port != wanted && b.Info.Serial != "" {
		b.Info.Serial += "-" + port.Path
	}
	usb := *cmp.Or(b.Info.USB, &unknownCamera)
	usb.Release, usb.Serial = uint16(b.Info.HWRevision), b.Info.Serial
	b.sysfs.BusInfo, b.sysfs.USB = b.Info.BusInfo, &usb
	b.sysfs.SetPlugged = func(plugged bool) error {
		step := Target.unplug
		if plugged {
			step = Target.plug
		}
		return d.apply([]Target{{Board: b}}, step)
	}
}
