package snapshot

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// anyCapture is for a video node of which only the pads are known.
func (p *probe) anyCapture() *draft.Entity {
	c := &draft.Capture{}
	if !slices.Equal(p.real.Pads, []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK}) {
		c.Pads = append([]uapi.PadFlags{}, p.real.Pads...)
	}
	return &draft.Entity{Settings: c}
}

func (p *probe) capture() *draft.Entity {
	if p.File == nil {
		return nil
	}
	d := p.anyCapture()
	c := d.Settings.(*draft.Capture)
	about, _ := p.VideoCapability()
	kind := hardware.BufferType(about)
	if kind == 0 {
		p.lose("no model has its type of buffers")
		return d
	}
	info, text := p.snapshot.graph.Info, p.snapshot.text
	c.Driver, c.Card = text(unless(v4l2.String(about.Driver[:]), info.Driver)), text(unless(v4l2.String(about.Card[:]), info.Model))
	c.Metadata = kind == uapi.V4L2_BUF_TYPE_META_CAPTURE || kind == uapi.V4L2_BUF_TYPE_META_OUTPUT
	c.Multiplanar = v4l2.Multiplanar(kind)
	if about.DeviceCaps&uapi.V4L2_CAP_READWRITE == 0 {
		c.Read = new(false)
	}
	if c.Inherit = p.inherits(); c.Inherit {
		p.controls = nil
	}
	c.FrameSync = p.Subscribe(uapi.V4L2_EVENT_FRAME_SYNC, 0)

	offered := p.addPixelFormats(c, kind, about.DeviceCaps&uapi.V4L2_CAP_IO_MC != 0)
	if now, ok := p.VideoFormat(kind); ok && slices.Contains(offered, now.Pixel) && min(now.Width, now.Height) > 0 {
		_, frame, _ := strings.Cut(written(uapi.MbusFramefmt{
			Width: now.Width, Height: now.Height, Field: cmp.Or(now.Field, uapi.V4L2_FIELD_NONE), Colorspace: now.Colorspace,
			YCbCrEnc: now.YCbCrEnc, Quantization: now.Quantization, XferFunc: now.XferFunc,
		}).String(), "/")
		c.Format = fmt.Sprint(now.Pixel, "/", frame)
		if camera := p.camera(c, about, now); camera != nil {
			p.snapshot.cameras[p.real] = camera
		} else {
			p.addSizes(c, kind, now)
		}
	}
	return d
}

// inherits tells whether the node shows the very controls of the sub-devices before it.
func (p *probe) inherits() bool {
	shown := map[uapi.ControlID]devices.ControlSpec{}
	for _, e := range slices.Backward(p.snapshot.upstream(p.real)) {
		for _, c := range p.snapshot.controls[e] {
			shown[c.ID] = c.ControlSpec
		}
	}
	return len(shown) > 0 && len(shown) == len(p.controls) &&
		!slices.ContainsFunc(p.controls, func(c hardware.Control) bool { return !reflect.DeepEqual(c.ControlSpec, shown[c.ID]) })
}

// addPixelFormats returns those that the model can have.
func (p *probe) addPixelFormats(c *draft.Capture, kind uapi.BufType, byCode bool) (offered []uapi.PixelFormat) {
	suits := func(f *pixfmt.Format) bool {
		return (f.Class == pixfmt.Metadata) == c.Metadata && (f.MemoryPlanes <= 1 || c.Multiplanar)
	}
	codes := map[uapi.PixelFormat][]uapi.BusCode{}
	for _, code := range uapi.BusCodes() {
		if byCode {
			for _, pixel := range p.PixelFormats(kind, code) {
				codes[pixel] = append(codes[pixel], code)
			}
		}
	}
	var lost []uapi.PixelFormat
	usual := true
	for _, pixel := range p.PixelFormats(kind, 0) {
		f, known := pixfmt.Lookup(pixel)
		var size uint32
		if !known && c.Metadata {
			size = p.MetadataSize(kind, pixel)
			f, known = devices.MetadataOffer(pixel, size).Format, size > 0 && size <= devices.MaxMetadataSize
		}
		if !known || !suits(f) {
			lost = append(lost, pixel)
			continue
		}
		if slices.Contains(offered, pixel) {
			continue
		}
		offer := draft.PixelFormat{PixelFormat: pixel, Size: size}
		// A driver that lists a format for every code does not filter.
		if own := codes[pixel]; len(own) > 0 && len(own) < len(uapi.BusCodes()) && !slices.Equal(slices.Sorted(slices.Values(own)), slices.Sorted(slices.Values(slices.Concat(f.Codes, f.Converts)))) {
			offer.Codes, usual = own, false
		}
		offered, c.Formats = append(offered, pixel), append(c.Formats, offer)
	}
	if lost != nil {
		p.lose("frames cannot be made in %v", lost)
	}
	all := slices.DeleteFunc(pixfmt.Formats(), func(f *pixfmt.Format) bool { return !suits(f) })
	if usual && slices.EqualFunc(offered, all, func(pixel uapi.PixelFormat, f *pixfmt.Format) bool { return pixel == f.Pixel }) {
		c.Formats = nil
	}
	return offered
}

func (p *probe) addSizes(c *draft.Capture, kind uapi.BufType, now devices.VideoFormat) {
	size := uapi.Area{Width: now.Width, Height: now.Height}
	tried, ok := measure(func(want uapi.Area) (uapi.Area, bool) {
		got, ok := p.TryVideoFormat(kind, want, 0)
		return uapi.Area{Width: got.Width, Height: got.Height}, ok
	})
	if !ok {
		tried = anySize
	}
	list := p.FrameSizes(now.Pixel)
	limits, listed := enumerated(list)
	if !listed {
		limits = tried
	} else if len(list) > 1 {
		limits.Step = one
		p.lose("it takes every size between its %d frame sizes", len(list))
	}
	limits.Step, limits.Max = cmp.Or(limits.Step, one), anySize.Clamp(limits.Max)
	limits = admitting(limits, size)
	if len(list) <= 1 && tried.Step != limits.Step && tried.Clamp(size) == size {
		c.SizeAlign = tried.Step
	}
	c.Size = beyond(devices.FormatRules{Size: limits}, devices.FormatRules{Size: anySize}).Size

	// The least stride that is above the least of all is an alignment from it.
	least, ok := p.TryVideoFormat(kind, size, 0)
	more, hasMore := p.TryVideoFormat(kind, size, least.Stride+1)
	if ok && hasMore && !c.Metadata {
		c.FixedStride = more.Stride <= least.Stride
		if step := more.Stride - least.Stride; !c.FixedStride && step <= devices.MaxStrideAlign {
			c.StrideAlign = unless(step, 1)
		}
	}
}
