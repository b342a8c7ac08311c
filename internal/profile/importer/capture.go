package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/uapi"
)

var metadataName = regexp.MustCompile(`(?i)stat|param|config|embedded|meta|luma|3a`)

// busOf returns the format at the other end of a node's link, or none.
func (im *Importer) busOf(node *dump.Entity) (bus devices.Format) {
	for _, pad := range node.Pads {
		if peer := im.peerStreams(pad); len(peer) > 0 && bus.Code == 0 {
			bus = peer[0].Format
		}
	}
	return bus
}

func (im *Importer) carriesMetadata(node *dump.Entity) bool {
	if n := im.nodes[node]; n.HasFormats() {
		return n.IsMetadata()
	}
	code := im.busOf(node).Code
	return isMetadata(code) || !isReal(code) && metadataName.MatchString(node.Name)
}

// bareCapture describes a video node by its pads, which is all that a dump shows of it.
func (im *Importer) bareCapture(e *dump.Entity) *draft.Entity {
	c := &draft.Capture{Pads: padFlags(e), Metadata: im.carriesMetadata(e)}
	if slices.Equal(c.Pads, []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK}) {
		c.Pads = nil
	}
	// Most drivers hold only the node that starts against its link.
	c.OwnFormatOnly = slices.ContainsFunc(im.dump.Entities, func(other *dump.Entity) bool {
		return other != e && im.ways[e].source != nil && im.ways[other].source == im.ways[e].source
	})
	return &draft.Entity{Settings: c}
}

// capture adds the formats that suit the node's link.
func (im *Importer) capture(e *dump.Entity) *draft.Entity {
	d, bus := im.bareCapture(e), im.busOf(e)
	c, _ := d.Settings.(*draft.Capture)
	takes := func(code uapi.BusCode) int {
		return slices.IndexFunc(pixfmt.Formats(), func(f *pixfmt.Format) bool { return f.Accepts(code) })
	}
	switch source := im.ways[e].source; {
	case c.Metadata && !isMetadata(bus.Code):
		d.Notef("Guess: by its name, this node carries metadata.")
	case bus.Code == dump.SensorData:
		size := max(bus.Width*bus.Height, im.sensorDataSize())
		c.Formats = []draft.PixelFormat{{PixelFormat: uapi.V4L2_META_FMT_SENSOR_DATA, Codes: []uapi.BusCode{bus.Code}, Size: size}}
	case isReal(bus.Code) && takes(bus.Code) < 0:
		for _, f := range pixfmt.Formats() {
			if offer := (draft.PixelFormat{PixelFormat: f.Pixel}); f.MemoryPlanes == 1 && (f.Class == pixfmt.Metadata) == c.Metadata {
				c.Formats = append(c.Formats, alsoFrom(offer, bus.Code))
			}
		}
		d.Notef("Guess: %v is captured in the formats that name it.", bus.Code)
	case !isUsable(bus) && source != nil && !im.driving[e] && takes(imageOf(source).Code) >= 0:
		image := imageOf(source)
		c.Format = fmt.Sprintf("%v/%v", pixfmt.Formats()[takes(image.Code)].Pixel, sizeOf(image))
		d.Notef("Guess: it starts in the format of %q, since its link brings none.", source.Name)
	}
	return d
}

// alsoFrom lets a format be captured from a code of its family that it does not take as a rule.
func alsoFrom(offer draft.PixelFormat, code uapi.BusCode) draft.PixelFormat {
	f, _ := pixfmt.Lookup(offer.PixelFormat) // only known formats are offered
	var related bool
	switch info, _ := code.Info(); info.Family {
	case uapi.FamilyRGB:
		related = f.Class == pixfmt.RGB
	case uapi.FamilyYUV:
		related = f.Class == pixfmt.YUV
	case uapi.FamilyBayer:
		related = f.Class == pixfmt.Bayer && f.Order == info.Order.String() && f.Bits == min(info.Bits, 16)
	case uapi.FamilyMono:
		related = f.Class == pixfmt.Grey
	default: // a vendor's code can stand for anything
		related = f.Class != pixfmt.Bayer
	}
	if related && isReal(code) && !f.Accepts(code) {
		offer.Codes = append(slices.Clone(f.Codes), code)
	}
	return offer
}

// listedCapture suits a node of which v4l2-ctl tells.
func (im *Importer) listedCapture(e *dump.Entity) *draft.Entity {
	n := im.nodes[e]
	if n == nil {
		return nil
	}
	d := im.capture(e)
	c, _ := d.Settings.(*draft.Capture)
	c.Driver, c.Card = n.Driver, n.Card
	c.Multiplanar = strings.HasSuffix(n.Queue, "multiplanar") ||
		!c.Metadata && n.Caps&(uapi.V4L2_CAP_VIDEO_CAPTURE_MPLANE|uapi.V4L2_CAP_VIDEO_OUTPUT_MPLANE) != 0
	if n.Caps != 0 {
		c.Read = new(n.Caps&uapi.V4L2_CAP_READWRITE != 0)
	}
	if n.Caps&uapi.V4L2_CAP_IO_MC == 0 && len(n.Inputs) <= 1 && !c.Metadata {
		c.Connector = cmp.Or(n.Input, cmp.Or(n.Inputs...))
	}
	if n.Crop != (uapi.Rect{}) && !im.driving[e] && im.role(e) == "capture" {
		c.Crops, c.Crop = true, n.Crop
	}
	if !n.HasFormats() {
		return d
	}
	d.Notes = nil
	if source := im.ways[e].source; im.driving[e] && im.isHiddenCamera(source) {
		c.Formats = webcamFormats(n)
	} else {
		im.addFormats(c, e, n)
	}
	if f, known := pixfmt.Lookup(n.Current.Pixel); known && !c.Metadata {
		c.StrideAlign = strideAlign(f.MinStride(n.Current.Width), n.Current.Stride)
	}
	return d
}

// addFormats gives a node that has formats of its own those of a listing.
func (im *Importer) addFormats(c *draft.Capture, e *dump.Entity, n *listing.Node) {
	if c.Metadata && n.BufferSize > 0 {
		code := im.busOf(e).Code
		c.Formats = []draft.PixelFormat{{FourCC: n.Current.Pixel.FourCC(), Size: n.BufferSize}}
		if isReal(code) {
			c.Formats[0].Codes = []uapi.BusCode{code}
		}
		return
	}
	if n.Formats != nil {
		c.Formats = nil
		for _, f := range listedFormats(n) {
			c.Formats = append(c.Formats, alsoFrom(draft.PixelFormat{PixelFormat: f.Pixel}, im.busOf(e).Code))
		}
		if sizes := n.Formats[0].Sizes; len(sizes) == 1 && !listsSizes(n) {
			c.Size = sizes[0].SizeLimits
			c.Size.Max = uapi.Area{Width: min(c.Size.Max.Width, devices.MaxVideoSide), Height: min(c.Size.Max.Height, devices.MaxVideoSide)}
		}
	}
	// A node that drives its source starts as the dump shows that.
	if _, known := pixfmt.Lookup(n.Current.Pixel); known && n.Current.Width > 0 && !im.driving[e] {
		now := n.Current
		frame := devices.Format{
			Width: now.Width, Height: now.Height, Field: cmp.Or(now.Field, uapi.V4L2_FIELD_NONE),
			Colorspace: now.Colorspace, YCbCrEnc: now.YCbCrEnc, Quantization: now.Quantization, XferFunc: now.XferFunc,
		}
		_, rest, _ := strings.Cut(frame.String(), "/")
		c.Format = fmt.Sprintf("%v/%s", now.Pixel, rest)
	}
}

// strideAlign returns the least power of two that pads a line to a stride, or 0.
func strideAlign(line, stride uint32) uint32 {
	for align := uint32(2); align <= devices.MaxStrideAlign && stride > line; align *= 2 {
		if (line+align-1)/align*align == stride {
			return align
		}
	}
	return 0
}

// lostOfListing names what a listing has and the node lacks.
func lostOfListing(n *listing.Node, v *devices.Video) (lost []string) {
	if !n.HasFormats() || v == nil {
		return nil
	}
	if whole := (uapi.Rect{Width: n.Current.Width, Height: n.Current.Height}); !v.Crops && n.Crop != (uapi.Rect{}) && n.Crop != whole {
		lost = append(lost, fmt.Sprint("the crop rectangle ", n.Crop))
	}
	pixels := []uapi.PixelFormat{n.Current.Pixel}
	for _, f := range n.Formats {
		if f.Pixel != n.Current.Pixel {
			pixels = append(pixels, f.Pixel)
		}
	}
	for _, pixel := range pixels {
		if pixel != 0 && v.Offer(pixel) == nil {
			lost = append(lost, fmt.Sprintf("the pixel format '%s'", pixel.FourCC()))
		}
	}
	return lost
}
