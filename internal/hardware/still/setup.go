package still

import (
	"runtime"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/mend"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// Apply makes the ioctl that a step's command would.
func Apply(step mend.Step) error {
	f, err := hardware.Open(step.Node)
	if err != nil {
		return err
	}
	defer f.Close()
	switch {
	case step.Link != nil:
		l := step.Link
		return hardware.Do(f, uapi.MEDIA_IOC_SETUP_LINK, &uapi.MediaLinkDesc{
			Source: uapi.MediaPadDesc{Entity: l.Source, Index: uint16(l.SourcePad)},
			Sink:   uapi.MediaPadDesc{Entity: l.Sink, Index: uint16(l.SinkPad)}, Flags: l.Flags,
		})
	case step.Pad != nil:
		a := uapi.SubdevFormat{Which: hardware.Active, Pad: step.Pad.Pad, Stream: step.Pad.Stream}
		if err := (*devices.Format)(&a.Format).UnmarshalText([]byte(step.Pad.Format)); err != nil {
			return err
		}
		return hardware.Do(f, uapi.VIDIOC_SUBDEV_S_FMT, &a)
	case step.Video != nil:
		return setVideo(f, step.Video)
	}
	return setRoutes(f, step.Routes)
}

func setRoutes(f *hardware.File, texts []string) error {
	routes, table := make([]devices.Route, len(texts)), make([]uapi.SubdevRoute, len(texts))
	for i, text := range texts {
		if err := routes[i].UnmarshalText([]byte(text)); err != nil {
			return err
		}
	}
	v4l2.PutRoutes(table, routes)
	var pinner runtime.Pinner
	defer pinner.Unpin()
	return hardware.Do(f, uapi.VIDIOC_SUBDEV_S_ROUTING, &uapi.SubdevRouting{
		Which: hardware.Active, LenRoutes: uint32(len(table)), NumRoutes: uint32(len(table)), Routes: hardware.Address(&pinner, table),
	})
}

func setVideo(f *hardware.File, want *mend.VideoStep) error {
	a, err := nodeFormat(f)
	if err != nil {
		return err
	}
	switch a.Type {
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE:
		p := a.PixMp()
		p.Pixelformat, p.Width, p.Height, p.Field = want.PixelFormat, want.Width, want.Height, uapi.V4L2_FIELD_NONE
		if clear(p.PlaneFmt[:]); want.Colorspace != 0 {
			p.Colorspace, p.YCbCrEnc, p.Quantization, p.XferFunc = want.Colorspace, 0, 0, 0
		}
	case uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE:
		p := a.Pix()
		p.Pixelformat, p.Width, p.Height, p.Field, p.Bytesperline = want.PixelFormat, want.Width, want.Height, uapi.V4L2_FIELD_NONE, 0
		if want.Colorspace != 0 {
			p.Colorspace, p.YCbCrEnc, p.Quantization, p.XferFunc = want.Colorspace, 0, 0, 0
		}
	default:
		a.Meta().Dataformat = want.PixelFormat
	}
	return hardware.Do(f, uapi.VIDIOC_S_FMT, a)
}
