package profile

import (
	"fmt"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile/quirk"
	"github.com/vsubdev/vsubdev/uapi"
)

// The keys of a profile. The settings of each kind of entity are its model's.

type document struct {
	Version     int          `yaml:"version" doc:"The version of the profile format."`
	Description string       `yaml:"description" doc:"One line about the board."`
	Device      device       `yaml:"device" doc:"What the media device says of itself."`
	Streams     *bool        `yaml:"streams" doc:"false switches the streams API off, as stock kernels have it."`
	Entities    []*node      `yaml:"entities" doc:"The sub-devices and video nodes."`
	Links       []link       `yaml:"links" doc:"The data links between their pads."`
	Faults      []fault.Spec `yaml:"faults" doc:"Faults that are in force at start and after a reset."`
	With        []*node      `yaml:"with" doc:"Further media devices: bundled profiles, files, or a profile's keys in place."`
	Anchors     *node        `yaml:"anchors" doc:"Not read: a place for YAML anchors that aliases below refer to."`
}

type device struct {
	Driver       string         `yaml:"driver" doc:"The driver's name, by which libcamera picks a pipeline handler."`
	Model        string         `yaml:"model" doc:"The device's name."`
	Serial       string         `yaml:"serial" doc:"The serial number."`
	BusInfo      *string        `yaml:"bus_info" doc:"The place on the bus; the default is platform:DRIVER."`
	SysfsName    string         `yaml:"sysfs_name" doc:"The name of the board's device in sysfs; the default is what follows platform: in bus_info."`
	Firmware     *bool          `yaml:"firmware" doc:"false leaves sensors without a firmware node, so that libcamera names them after sysfs_name."`
	HWRevision   uint32         `yaml:"hw_revision" doc:"The hardware revision."`
	Kernel       *kernelVersion `yaml:"kernel" doc:"The kernel version that is reported; the default is 6.12.0."`
	MediaVersion *kernelVersion `yaml:"media_version" doc:"The version of the media controller API, if it is not the kernel's."`
	MediaNode    *bool          `yaml:"media_node" doc:"false leaves the board without a /dev/mediaN."`
	MediaAlias   *uint8         `yaml:"media_alias" doc:"Under run, /dev/mediaN with this N leads to the media node too, if that name is free. No listing shows it."`
	HeapAliases  []string       `yaml:"heap_aliases" doc:"Further names in /dev/dma_heap for the heap system, as the board's clients know it."`
	USB          *usb           `yaml:"usb" doc:"Makes the board a USB camera, which is unplugged as a whole. It needs a bus_info like usb-CONTROLLER-PORT."`
}

type usb struct {
	Vendor       uint16 `yaml:"vendor" doc:"The vendor id."`
	Product      uint16 `yaml:"product" doc:"The product id."`
	Manufacturer string `yaml:"manufacturer" doc:"The manufacturer's name. The product's is model, and its release is hw_revision."`
}

type entity struct {
	Name         string                      `yaml:"name" doc:"The entity's name."`
	Kind         string                      `yaml:"kind" doc:"The model behind it."`
	Use          string                      `yaml:"use" doc:"A bundled part, or a file, whose settings the entity starts from."`
	ID           uint32                      `yaml:"id" doc:"The entity's id; by default they are given as a driver would."`
	Function     *uapi.EntityFunction        `yaml:"function" doc:"The entity's function, if not the model's."`
	Flags        uapi.EntityFlags            `yaml:"flags" doc:"The entity's flags."`
	Node         *bool                       `yaml:"node" doc:"false leaves the entity without a device node."`
	NodeOf       string                      `yaml:"node_of" doc:"The video entity whose node this one shares, as the two ends of a memory-to-memory device do."`
	Hidden       bool                        `yaml:"hidden" doc:"The entity has no node, and is not in the media graph that clients see."`
	NodeNumber   *uint8                      `yaml:"node_number" doc:"The N of /dev/videoN or /dev/v4l-subdevN, if that is free; the default is the first that is."`
	FirmwareNode string                      `yaml:"firmware_node" doc:"A sensor's path in the device tree, from /, or else in ACPI. libcamera names the camera after it."`
	ReadOnly     bool                        `yaml:"read_only" doc:"The node refuses changes to the ACTIVE configuration."`
	LogStatus    *bool                       `yaml:"log_status" doc:"false takes VIDIOC_LOG_STATUS away."`
	Ancillary    []string                    `yaml:"ancillary" doc:"The lens or flash that belongs to this sensor."`
	Lens         *node                       `yaml:"lens" doc:"The keys of a lens that comes with this sensor, unless it has an ancillary. The lens's name gets the sensor's bus."`
	Controls     map[string]*controls.Config `yaml:"controls" doc:"Controls to add or change, by name; null removes one of the model's."`
	Quirks       []quirk.Config              `yaml:"quirks" doc:"Pads that lack something that the model has, or that report a constant."`
	State        state                       `yaml:"state" doc:"The ACTIVE configuration at start, taken as it is, valid or not."`
}

type state struct {
	Routes []devices.Route `yaml:"routes" doc:"The routing table."`
	Pads   []padState      `yaml:"pads" doc:"Formats and rectangles, by pad and stream."`
}

type padState struct {
	Pad      uint32          `yaml:"pad" doc:"The pad's index."`
	Stream   uint32          `yaml:"stream" doc:"The stream's number."`
	Format   *devices.Format `yaml:"format" doc:"The format."`
	Crop     *uapi.Rect      `yaml:"crop" doc:"The crop rectangle."`
	Compose  *uapi.Rect      `yaml:"compose" doc:"The compose rectangle."`
	Interval *uapi.Fract     `yaml:"interval" doc:"The frame interval."`
}

type link struct {
	From      string `yaml:"from" doc:"ENTITY:PAD, or ENTITY for its first source pad. An id can stand for a name."`
	To        string `yaml:"to" doc:"ENTITY:PAD, or ENTITY for its first sink pad."`
	Enabled   *bool  `yaml:"enabled" doc:"false leaves the link disabled at start."`
	Immutable bool   `yaml:"immutable" doc:"Clients cannot change the link."`
	Dynamic   bool   `yaml:"dynamic" doc:"Clients can change the link while it streams."`
}

// kernelVersion is a version as KERNEL_VERSION packs it.
type kernelVersion uint32

const defaultKernel kernelVersion = 6<<16 | 12<<8

func (v *kernelVersion) UnmarshalText(text []byte) error {
	var major, minor, patch uint8
	if n, _ := fmt.Sscanf(string(text)+".0", "%d.%d.%d", &major, &minor, &patch); n != 3 {
		return fmt.Errorf("%q is not a kernel version such as 6.12.0, with no part above 255", text)
	}
	*v = kernelVersion(major)<<16 | kernelVersion(minor)<<8 | kernelVersion(patch)
	return nil
}
