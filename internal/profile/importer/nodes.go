package importer

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	subdevStem = "/dev/v4l-subdev"
	videoStem  = "/dev/video"
)

// isSubdev goes by the node too: old kernels called some sub-devices nodes.
func isSubdev(e *dump.Entity) bool {
	return e.Type == dump.TypeSubdev || strings.HasPrefix(e.Node, subdevStem) || e.Type == "" && !strings.HasPrefix(e.Node, videoStem)
}

func isVideoNode(e *dump.Entity) bool {
	return !isSubdev(e) && (e.Subtype == "v4l" || strings.HasPrefix(e.Node, videoStem))
}

// numberNodes gives the nodes the dump's names, unless they would get them anyway.
func (im *Importer) numberNodes(drafts map[*dump.Entity]*draft.Entity) {
	byID := slices.SortedFunc(slices.Values(im.dump.Entities), func(a, b *dump.Entity) int { return int(a.ID) - int(b.ID) })
	numbers, owners := map[*draft.Entity]*uint8{}, map[string]*dump.Entity{}
	counts, inOrder := map[string]int{}, true
	for _, e := range byID {
		stem := subdevStem
		if isVideoNode(e) {
			stem = videoStem
		}
		n, err := strconv.ParseUint(strings.TrimPrefix(e.Node, stem), 10, 8)
		switch {
		case e.Missing:
		case e.Node == "":
			drafts[e].Node = new(false)
			continue
		case !isSubdev(e) && !isVideoNode(e), err != nil && !strings.HasPrefix(e.Node, stem) && !strings.HasPrefix(e.Node, "/dev/char/"):
			im.Warnf(0, "%q has no device node: %s is neither a video nor a sub-device node", e.Name, e.Node)
			drafts[e].Node = new(false)
			continue
		case err != nil:
			im.Warnf(0, "%q gets another node than %s", e.Name, e.Node)
		case owners[e.Node] != nil && stem == videoStem:
			drafts[e].NodeOf = strconv.Itoa(int(owners[e.Node].ID))
			continue
		case owners[e.Node] != nil:
			im.Warnf(0, "%q gets a node of its own: it cannot share %s with %q", e.Name, e.Node, owners[e.Node].Name)
		default:
			numbers[drafts[e]], owners[e.Node] = new(uint8(n)), e
			inOrder = inOrder && int(n) == counts[stem]
		}
		counts[stem]++
	}
	for e, n := range numbers {
		if !inOrder {
			e.NodeNumber = n
		}
	}
}

var metadataName = regexp.MustCompile(`(?i)stat|param|config|embedded|meta|luma|3a`)

// capture describes a video node, of which a dump shows only the pads.
func (im *Importer) capture(e *dump.Entity) *draft.Entity {
	c := &draft.Capture{Pads: padFlags(e)}
	if slices.Equal(c.Pads, []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK}) {
		c.Pads = nil
	}
	d := &draft.Entity{Settings: c}
	var bus devices.Format
	for _, pad := range e.Pads {
		if peer := im.peerStreams(pad); len(peer) > 0 && bus.Code == 0 {
			bus = peer[0].Format
		}
	}
	switch {
	case isMetadata(bus.Code):
		c.Metadata = true
	case !isReal(bus.Code) && metadataName.MatchString(e.Name):
		c.Metadata = true
		d.Notef("Guess: by its name, this node carries metadata.")
	}
	takes := func(f *pixfmt.Format) bool { return f.Accepts(bus.Code) }
	if isReal(bus.Code) && !slices.ContainsFunc(pixfmt.Formats(), takes) {
		pixel := standInPixels(bus.Code)
		c.Formats = []draft.PixelFormat{{PixelFormat: pixel, Codes: []uapi.BusCode{bus.Code}}}
		d.Notef("Guess: %v is captured as %v.", bus.Code, pixel)
	}
	return d
}

// standInPixels picks a pixel format for a code that has none of its own.
func standInPixels(code uapi.BusCode) uapi.PixelFormat {
	switch info, _ := code.Info(); {
	case isMetadata(code):
		return uapi.V4L2_META_FMT_GENERIC_8
	case info.Family == uapi.FamilyRGB:
		return uapi.V4L2_PIX_FMT_RGB24
	}
	return uapi.V4L2_PIX_FMT_GREY
}
