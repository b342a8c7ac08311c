package board

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// greySensor stores any format, and then refuses an odd width.
type greySensor struct{}

func (greySensor) InitState(s *devices.State) {
	s.At(devices.Stream{}).Format = uapi.MbusFramefmt{Width: 64, Height: 48, Code: uapi.MEDIA_BUS_FMT_Y8_1X8}
}

func (greySensor) SetFormat(s *devices.State, at devices.Stream, want uapi.MbusFramefmt) error {
	if s.At(at).Format = want; want.Width%2 != 0 {
		return unix.ERANGE
	}
	return nil
}

// anyFormat agrees to whatever a client asks for.
type anyFormat struct{ devices.VideoFormatter }

func (anyFormat) TryFormat(_ *pixfmt.Format, want devices.VideoFormat) devices.VideoFormat {
	return want
}

func videoModel() *devices.Model {
	v := &devices.Video{Type: uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE, Formats: anyFormat{}}
	for _, pixel := range []uapi.PixelFormat{uapi.V4L2_PIX_FMT_XBGR32, uapi.V4L2_PIX_FMT_GREY} {
		f, _ := pixfmt.Lookup(pixel)
		v.Offers = append(v.Offers, devices.Offer{Format: f})
	}
	return &devices.Model{Function: uapi.MEDIA_ENT_F_IO_V4L, Pads: []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK}, Video: v}
}

func camera(flags uapi.LinkFlags) (b *Board, sensor, video *Entity) {
	b, sensor, video = &Board{}, &Entity{HasNode: true}, &Entity{HasNode: true}
	b.Attach(sensor, &devices.Model{Pads: []uapi.PadFlags{uapi.MEDIA_PAD_FL_SOURCE}, Formats: greySensor{}})
	b.Attach(video, videoModel())
	b.Connect(sensor.Pads[0], video.Pads[0], flags)
	b.Finish()
	return b, sensor, video
}

func TestObjectsAreNumberedInTheKernelsOrder(t *testing.T) {
	b, sensor, video := camera(0)
	got := []uint32{sensor.ID, sensor.Pads[0].ID, video.ID, video.InterfaceID, b.Links[0].ID, sensor.InterfaceID}
	if want := []uint32{1, 0x1000002, 3, 0x3000005, 0x2000007, 0x3000009}; !slices.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestAnUnpluggedEntityLeavesTheGraph(t *testing.T) {
	b, sensor, video := camera(uapi.MEDIA_LNK_FL_ENABLED)
	version := b.TopologyVersion
	sensor.SetUnplugged(true)
	if b.Entity(sensor.ID) != nil || b.Entity(uapi.MEDIA_ENT_ID_FLAG_NEXT) != video || b.Links[0].Enabled() || b.TopologyVersion == version {
		t.Error("the sensor still shows")
	}
	if sensor.SetUnplugged(false); b.Entity(uapi.MEDIA_ENT_ID_FLAG_NEXT) != sensor || !b.Links[0].Enabled() {
		t.Error("the sensor has not come back")
	}
}

func TestLinkSetup(t *testing.T) {
	const enabled, immutable, dynamic = uapi.MEDIA_LNK_FL_ENABLED, uapi.MEDIA_LNK_FL_IMMUTABLE, uapi.MEDIA_LNK_FL_DYNAMIC
	for _, c := range []struct {
		from, to  uapi.LinkFlags
		pipelines int
		want      error
	}{
		{0, enabled, 0, nil},
		{0, dynamic, 0, unix.EINVAL},
		{enabled | immutable, immutable, 0, unix.EINVAL},
		{enabled, 0, 1, unix.EBUSY},
		{enabled, enabled, 1, nil},
		{enabled | dynamic, dynamic, 1, nil},
	} {
		b, sensor, _ := camera(c.from)
		sensor.Pads[0].Pipelines = c.pipelines
		l := b.Links[0]
		if err := l.Setup(c.to); !errors.Is(err, c.want) || (l.Flags == c.to) != (c.want == nil) {
			t.Errorf("%+v: got %v and flags %v", c, err, l.Flags)
		}
		if b.Reset(); l.Flags != c.from {
			t.Errorf("%+v: a reset leaves %v", c, l.Flags)
		}
	}
}

func TestARefusedFormatChangesNothing(t *testing.T) {
	_, sensor, _ := camera(0)
	set := func(width uint32) error {
		_, err := sensor.SetFormat(sensor.Active(), devices.Stream{}, uapi.MbusFramefmt{Width: width})
		return err
	}
	odd := set(33)
	sensor.StartStreaming()
	if busy, width := set(32), sensor.Active().At(devices.Stream{}).Format.Width; !errors.Is(odd, unix.ERANGE) || !errors.Is(busy, unix.EBUSY) || width != 64 {
		t.Errorf("got %v and %v, and a width of %d", odd, busy, width)
	}
}

func TestAVideoNodeStartsInTheFormatOfItsLink(t *testing.T) {
	b, _, video := camera(0)
	video.Video.Current = video.Video.Try(devices.VideoFormat{})
	b.Reset()
	if f := video.Video.Current; f.Format.Pixel != uapi.V4L2_PIX_FMT_GREY || f.Size() != 64*48 {
		t.Errorf("got %v in %d bytes", f.Format.Pixel, f.Size())
	}
}

func TestAModelsFormatIsBounded(t *testing.T) {
	f := NewVideo(videoModel().Video).Try(devices.VideoFormat{Pixel: 7, Width: math.MaxUint32, Stride: math.MaxUint32})
	if f.Format.Pixel != uapi.V4L2_PIX_FMT_XBGR32 || f.Width != devices.MaxVideoSide || f.Height != 1 || f.Size() > 2*devices.MaxStride {
		t.Errorf("got %+v", f)
	}
}

func TestHalfAVideoNodeIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*devices.Model){
		"exactly if it has a Video": func(m *devices.Model) { m.Video = nil },
		"has the function":          func(m *devices.Model) { m.Function = uapi.MEDIA_ENT_F_LENS },
		"neither pad formats":       func(m *devices.Model) { m.Formats = greySensor{} },
		"no queues of type":         func(m *devices.Model) { m.Video.Type = uapi.V4L2_BUF_TYPE_VBI_CAPTURE },
		"needs Formats, and Offers": func(m *devices.Model) { m.Video.Offers = nil },
	} {
		m := videoModel()
		if spoil(m); CheckVideo(m) == nil || !strings.Contains(CheckVideo(m).Error(), want) {
			t.Errorf("got %v, want %q", CheckVideo(m), want)
		}
	}
}
