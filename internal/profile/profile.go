// Package profile turns YAML profiles into boards.
package profile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
	"github.com/vsubdev/vsubdev/uapi"
)

// Version is the newest version of the profile format.
const Version = 1

// Limits on a board.
const (
	MaxEntities = 2048
	MaxLinks    = 16384
	MaxPads     = 256
	MaxControls = 1024
	// MaxCompanions limits the list under "with".
	MaxCompanions = 16
)

// Profile is a loaded profile.
type Profile struct {
	Description string
	Board       *board.Board
	Faults      []*fault.Rule
	// Companions are the further media devices that the profile names under "with".
	Companions []*Profile
	// Replaced counts the sensors that LoadWithSensor has replaced, on those too.
	Replaced int
}

// isBareName tells a possible bundled name from what can only be a file's.
func isBareName(name string) bool { return !strings.ContainsAny(name, "./") }

// Load reads a bundled profile by its name, or else a file, or else a bundled part.
// A part comes on a carrier.
func Load(name string) (*Profile, error) { return LoadWithSensor(name, "") }

// LoadWithSensor is Load with a part, by its name or its file, in place of every sensor.
func LoadWithSensor(name, sensor string) (*Profile, error) {
	text, err := read(name)
	if err != nil {
		return nil, err
	}
	root, err := parseVersioned(name, text)
	if err != nil {
		return nil, err
	} else if !isPart(root) {
		return build(root, sensor)
	}
	if text, err = carrier(name, "./"+filepath.Base(name)); err != nil {
		return nil, err
	}
	if root, err = parseVersioned(name, text); err != nil {
		return nil, err
	}
	return build(root, sensor)
}

func read(name string) (string, error) {
	_, missing := os.Stat(name)
	bare := strings.TrimPrefix(name, partFolder+"/")
	if slices.Contains(Boards(), strings.ToLower(name)) || isBareName(bare) && errors.Is(missing, fs.ErrNotExist) {
		return Source(bare)
	}
	return textfile.ReadFile(name)
}

// Parse builds a board from the text of a profile. Errors carry the name of the
// file, and relative paths start at its folder.
func Parse(file, text string) (*Profile, error) {
	root, err := parseVersioned(file, text)
	if err != nil {
		return nil, err
	}
	return build(root, "")
}

func build(root *node, sensor string) (*Profile, error) {
	var doc document
	if err := decode(root, &doc); err != nil {
		return nil, err
	}
	switch {
	case len(doc.Entities) == 0:
		return nil, root.locate("entities").errorf("a board needs at least one entry under \"entities\"")
	case len(doc.Entities) > MaxEntities:
		return nil, root.locate("entities").errorf("%d entities are above the limit of %d", len(doc.Entities), MaxEntities)
	case len(doc.Links) > MaxLinks:
		return nil, root.locate("links").errorf("%d links are above the limit of %d", len(doc.Links), MaxLinks)
	}
	info, err := doc.Device.info(root)
	if err != nil {
		return nil, err
	}

	b := newBuilder(&board.Board{Info: info, Streams: orTrue(doc.Streams)})
	sensors, err := b.addEntities(doc.Entities, sensor)
	if err != nil {
		return nil, err
	}
	if err := b.addLinks(root, doc.Links); err != nil {
		return nil, err
	}
	b.followers(doc.Entities).follow(b.board.Entities)
	if err := b.driveSources(); err != nil {
		return nil, err
	}
	fitSensors(sensors)
	b.board.Finish()
	faults, err := b.faults(root, doc.Faults)
	if err != nil {
		return nil, err
	}
	companions, err := buildCompanions(root, doc.With, sensor)
	if err != nil {
		return nil, err
	}
	replaced := len(sensors)
	for _, c := range companions {
		replaced += c.Replaced
	}
	return &Profile{Replaced: replaced, Description: doc.Description, Board: b.board, Faults: faults, Companions: companions}, nil
}

// parseVersioned checks the version first, since a newer format may differ in
// everything else.
func parseVersioned(file, text string) (*node, error) {
	root, err := parseTree(file, text)
	if err != nil {
		return nil, err
	}
	switch version := root.get("version"); {
	case version == nil:
		return nil, root.errorf("\"version: %d\" is missing", Version)
	case version.text != fmt.Sprint(Version):
		return nil, version.errorf("version %q is not known to this vsubdevd, which reads version %d", version.text, Version)
	}
	return root, nil
}

func orTrue(b *bool) bool { return b == nil || *b }

var heapName = regexp.MustCompile(`^\w[\w,.@-]{0,63}$`)

func (d device) info(root *node) (board.Info, error) {
	info := board.Info{
		Driver: cmp.Or(d.Driver, "vsubdev"), Model: cmp.Or(d.Model, d.Driver, "Virtual camera board"),
		Serial: d.Serial, HWRevision: d.HWRevision, Version: uint32(*cmp.Or(d.Kernel, new(defaultKernel))),
		MediaVersion: (*uint32)(d.MediaVersion), NoMediaNode: !orTrue(d.MediaNode),
		MediaAlias: d.MediaAlias, HeapAliases: d.HeapAliases,
		Sysfs: host.Identity{Name: d.SysfsName, NoFirmware: !orTrue(d.Firmware)},
	}
	if info.BusInfo = "platform:" + info.Driver; d.BusInfo != nil {
		info.BusInfo = *d.BusInfo
	}
	if d.USB != nil {
		if _, ok := host.ParseUSBPort(info.BusInfo); !ok {
			return info, root.locate("device.usb").errorf("a USB camera needs a bus_info like usb-xhci-hcd.0-1, not %q", info.BusInfo)
		}
		info.USB = &host.USB{Vendor: d.USB.Vendor, Product: d.USB.Product, Manufacturer: d.USB.Manufacturer}
	}
	for i, name := range d.HeapAliases {
		if !heapName.MatchString(name) || name == "system" {
			return info, root.locate(fmt.Sprint("device.heap_aliases.", i)).errorf("%q is no further name for a heap, such as vidbuf_cached or \"linux,cma\"", name)
		}
	}
	var abi uapi.MediaDeviceInfo
	return info, cmp.Or(
		checkName(root, "device.driver", info.Driver, len(abi.Driver)),
		checkName(root, "device.model", info.Model, len(abi.Model)),
		checkName(root, "device.serial", info.Serial, len(abi.Serial)),
		checkName(root, "device.bus_info", info.BusInfo, len(abi.BusInfo)),
	)
}

// checkName refuses text that does not fit a C string field of the given size.
func checkName(in *node, path, name string, size int) error {
	if len(name) >= size {
		return in.locate(path).errorf("%q is longer than the %d bytes that the kernel has for it", name, size-1)
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		return in.locate(path).errorf("%q holds a control character", name)
	}
	return nil
}
