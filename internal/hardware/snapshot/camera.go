package snapshot

import (
	"fmt"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

// ownKind finds the video nodes that are no "capture".
func (p *probe) ownKind() *draft.Entity {
	if p.File == nil {
		return nil
	}
	about, _ := p.VideoCapability()
	switch {
	case about.DeviceCaps&uapi.V4L2_CAP_VIDEO_M2M != 0 && p.snapshot.graph.Info.Driver == "vim2m" && !p.snapshot.private:
		return &draft.Entity{Settings: &draft.Vim2m{}}
	case len(p.real.Pads) == 0 && slices.Equal(p.PixelFormats(hardware.BufferType(about), 0), []uapi.PixelFormat{uapi.V4L2_META_FMT_UVC}):
		return &draft.Entity{Settings: &draft.WebcamMetadata{}}
	}
	return nil
}

// camera drafts what lies behind a capture node that is all that a client sees of its
// camera, and gives each of the node's formats a bus code of its own. It returns nil
// for any other node, and for one with a range of sizes.
func (p *probe) camera(c *draft.Capture, about uapi.Capability, now devices.VideoFormat) *draft.Webcam {
	const images = uapi.V4L2_CAP_VIDEO_CAPTURE | uapi.V4L2_CAP_VIDEO_CAPTURE_MPLANE
	// A mirror takes its formats from the real node, and not from a source.
	if about.DeviceCaps&images == 0 || about.DeviceCaps&uapi.V4L2_CAP_IO_MC != 0 || p.snapshot.private ||
		slices.ContainsFunc(p.snapshot.upstream(p.real), (*hardware.Entity).IsSubdev) {
		return nil
	}
	camera, formats := &draft.Webcam{}, draft.WithOwnCodes(c.Formats)
	for _, offer := range formats {
		pixel, code := offer.PixelFormat, offer.Codes[0]
		for _, size := range p.FrameSizes(pixel) {
			if size.Min != size.Max || anySize.Clamp(size.Min) != size.Min {
				return nil
			}
			camera.Add(code, size.Min, p.FrameIntervals(pixel, size.Min))
			if pixel == now.Pixel && size.Min == (uapi.Area{Width: now.Width, Height: now.Height}) {
				camera.Format = &devices.Format{
					Code: code, Width: now.Width, Height: now.Height, Field: uapi.V4L2_FIELD_NONE,
					Colorspace: now.Colorspace, YCbCrEnc: now.YCbCrEnc, Quantization: now.Quantization, XferFunc: now.XferFunc,
				}
			}
		}
	}
	if camera.Format == nil {
		return nil
	}
	c.Formats = formats
	return camera
}

// addCamera puts a camera behind a node, and moves the node's controls there, where
// they act on the picture. It takes the place of the graph's own source, if there is one.
func (s *Snapshot) addCamera(node *hardware.Entity, camera *draft.Webcam, drafts map[*hardware.Entity]*draft.Entity) {
	upstream, video := s.upstream(node), drafts[node]
	settings, _ := video.Settings.(*draft.Capture)
	isSource := func(e *hardware.Entity) bool { return slices.Equal(e.Pads, []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}) }
	var source *draft.Entity
	switch i := slices.IndexFunc(upstream, isSource); {
	case i >= 0 && drafts[upstream[i]].Settings.Kind() != camera.Kind():
		source = drafts[upstream[i]]
		source.Function = &upstream[i].Function
	case len(upstream) == 0 && slices.Equal(node.Pads, []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK}):
		source = &draft.Entity{Name: fmt.Sprint("Camera of entity ", node.ID), Hidden: true}
		s.Entities = append(s.Entities, source)
		s.Connect(source, 0, video, 0, uapi.MEDIA_LNK_FL_ENABLED|uapi.MEDIA_LNK_FL_IMMUTABLE)
	default:
		video.Notef("Not as the device: it takes any size.")
		s.Warnings = append(s.Warnings, fmt.Sprintf("%q: it takes any size, since the graph has no source that is its alone", video.Name))
		return
	}
	source.Settings, source.Controls, video.Controls = camera, video.Controls, nil
	settings.DrivesSource, settings.Inherit = true, true
}
