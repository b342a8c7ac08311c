package sysfs

import (
	"fmt"
	"path"
	"strings"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

// udev adds what udevd makes of a node that has its UdevProperties: links in /dev, and a
// record, without which libudev does not list it.
func (d *Device) udev(class host.Class, place host.Place) {
	record := []string{"I:1"} // when udevd first saw it
	for _, property := range d.UdevProperties {
		record = append(record, "E:"+property)
	}
	d.link(view.ByNumber+"/"+place.Number.String(), place.Path)
	if class == host.Video {
		links := d.persistentNames()
		for _, link := range links {
			d.directory(path.Dir(path.Dir(link)))
			d.directory(path.Dir(link))
			d.link(link, place.Path)
			record = append(record, "S:"+strings.TrimPrefix(link, "/dev/"))
		}
		d.UdevProperties = append(d.UdevProperties, "DEVLINKS="+strings.Join(links, " "))
	}
	d.attribute(view.UdevData+"/c"+place.Number.String(), append(record, "V:1")...)
}

// persistentNames returns the links of a video node, by udev's standard rules. Only a
// device with a serial name, which a platform device lacks, has one in by-id.
func (d *Device) persistentNames() (links []string) {
	properties := map[string]string{}
	for _, property := range d.UdevProperties {
		name, value, _ := strings.Cut(property, "=")
		properties[name] = strings.ReplaceAll(value, "/", "_")
	}
	add := func(dir, prefix, property string) {
		if value := properties[property]; value != "" {
			links = append(links, fmt.Sprintf("/dev/v4l/%s/%s%s-video-index%d", dir, prefix, value, d.index))
		}
	}
	add("by-id", properties["ID_BUS"]+"-", "ID_SERIAL")
	add("by-path", "", "ID_PATH")
	add("by-path", "", "ID_PATH_WITH_USB_REVISION")
	return links
}
