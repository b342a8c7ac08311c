package main

import (
	"os"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// node is a node, and the values that make a call on it valid.
type node struct {
	tape.Node
	pads  []uapi.MediaPadDesc
	codes []uapi.BusCode
	// sizes has the largest of each entry that the codes list.
	sizes    []uapi.Area
	controls []uapi.QueryExtCtrl
	pixels   []uapi.PixelFormat
	crops    bool
	// memory is the type of the buffers that the node was last given.
	memory uapi.Memory
}

// device is what the calls are drawn from.
type device struct {
	// nodes starts with the media node.
	nodes    []*node
	links    []uapi.MediaLinkDesc
	topology uapi.MediaV2Topology
	// requests has the V4L2 and media ioctls that have names.
	requests []uapi.Request
}

func survey(player *tape.Player) (*device, error) {
	d := &device{requests: namedRequests()}
	var media int
	for _, found := range player.Nodes {
		file, err := os.Open(player.Path(found))
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		n := &node{Node: found, memory: uapi.V4L2_MEMORY_USERPTR}
		if d.nodes = append(d.nodes, n); n.Class == tape.Media {
			media = int(file.Fd())
			tape.Ask(media, uapi.MEDIA_IOC_G_TOPOLOGY, &d.topology)
			continue
		}
		d.surveyLinks(media, n)
		n.survey(int(file.Fd()))
	}
	return d, nil
}

// What the kernel writes through a pointer must not be on a stack, which moves.
var (
	padRoom  [16]uapi.MediaPadDesc
	linkRoom [16]uapi.MediaLinkDesc
)

func (d *device) surveyLinks(media int, n *node) {
	e := uapi.MediaEntityDesc{ID: n.Entity}
	tape.Ask(media, uapi.MEDIA_IOC_ENUM_ENTITIES, &e)
	tape.Ask(media, uapi.MEDIA_IOC_ENUM_LINKS, &uapi.MediaLinksEnum{Entity: e.ID, Pads: addressOf(&padRoom), Links: addressOf(&linkRoom)})
	n.pads = append(n.pads, padRoom[:e.Pads]...)
	d.links = append(d.links, linkRoom[:e.Links]...)
}

func (n *node) survey(fd int) {
	n.crops = tape.Ask(fd, uapi.VIDIOC_SUBDEV_G_CROP, &uapi.SubdevCrop{})
	for pad := range n.pads {
		for c := (uapi.SubdevMbusCodeEnum{Pad: uint32(pad)}); tape.Ask(fd, uapi.VIDIOC_SUBDEV_ENUM_MBUS_CODE, &c); c.Index++ {
			n.codes = append(n.codes, c.Code)
		}
	}
	for _, code := range n.codes {
		for s := (uapi.SubdevFrameSizeEnum{Which: uapi.V4L2_SUBDEV_FORMAT_ACTIVE, Code: code}); tape.Ask(fd, uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &s); s.Index++ {
			if size := (uapi.Area{Width: s.MaxWidth, Height: s.MaxHeight}); !slices.Contains(n.sizes, size) {
				n.sizes = append(n.sizes, size)
			}
		}
	}
	for c := (uapi.QueryExtCtrl{ID: anyNext}); tape.Ask(fd, uapi.VIDIOC_QUERY_EXT_CTRL, &c); c.ID |= anyNext {
		n.controls = append(n.controls, c)
	}
	for f := (uapi.Fmtdesc{Type: capture}); tape.Ask(fd, uapi.VIDIOC_ENUM_FMT, &f); f.Index++ {
		n.pixels = append(n.pixels, f.Pixelformat)
	}
}

// The parts of a request number.
const (
	typeShift      = 8
	sizeShift      = 16
	directionShift = 30
)

func namedRequests() []uapi.Request {
	named := []uapi.Request{uapi.VIDIOC_G_ENC_INDEX, uapi.MEDIA_REQUEST_IOC_QUEUE, uapi.MEDIA_REQUEST_IOC_REINIT}
	for _, family := range []struct{ letter, numbers uapi.Request }{{'V', 105}, {'|', 6}} {
		for i := range family.numbers * 4 * 65 {
			number, direction, size := i/(4*65), i/65%4, i%65*4
			if r := direction<<directionShift | size<<sizeShift | family.letter<<typeShift | number; !strings.HasPrefix(r.String(), "0x") {
				named = append(named, r)
			}
		}
	}
	return named
}

func (d *device) entity(id uint32) *node {
	for _, n := range d.nodes {
		if n.Entity == id {
			return n
		}
	}
	return nil
}
