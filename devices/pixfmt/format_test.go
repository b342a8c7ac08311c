package pixfmt

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/uapi"
)

func lookup(t testing.TB, pixel uapi.PixelFormat) *Format {
	t.Helper()
	f, ok := Lookup(pixel)
	if !ok {
		t.Fatalf("no format %v", pixel)
	}
	return f
}

func TestLayout(t *testing.T) {
	for _, c := range []struct {
		pixel                 uapi.PixelFormat
		width, height, stride uint32
		want                  []Plane
	}{
		{uapi.V4L2_PIX_FMT_SRGGB10, 1920, 1080, 0, []Plane{{0, 3840, 4147200}}},
		{uapi.V4L2_PIX_FMT_SRGGB10P, 3280, 2464, 0, []Plane{{0, 4100, 10102400}}},
		{uapi.V4L2_PIX_FMT_SRGGB10P, 3280, 2464, 4128, []Plane{{0, 4128, 10171392}}},
		{uapi.V4L2_PIX_FMT_SRGGB10P, 6, 2, 0, []Plane{{0, 10, 20}}},
		{uapi.V4L2_PIX_FMT_SBGGR12P, 4056, 2, 0, []Plane{{0, 6084, 12168}}},
		{uapi.V4L2_PIX_FMT_Y14P, 8, 1, 0, []Plane{{0, 14, 14}}},
		{uapi.V4L2_PIX_FMT_RGB24, 640, 480, 100, []Plane{{0, 1920, 921600}}},
		{uapi.V4L2_PIX_FMT_UYVY, 641, 2, 0, []Plane{{0, 1284, 2568}}},
		{uapi.V4L2_PIX_FMT_NV12, 640, 480, 0, []Plane{{0, 640, 460800}}},
		{uapi.V4L2_PIX_FMT_NV12M, 640, 480, 0, []Plane{{0, 640, 307200}, {307200, 640, 153600}}},
		{uapi.V4L2_PIX_FMT_NV24, 640, 480, 0, []Plane{{0, 640, 921600}}},
		{uapi.V4L2_PIX_FMT_YUV422P, 640, 480, 0, []Plane{{0, 640, 614400}}},
		{uapi.V4L2_PIX_FMT_YUV420M, 5, 3, 8, []Plane{{0, 8, 24}, {24, 4, 8}, {32, 4, 8}}},
		{uapi.V4L2_PIX_FMT_IPU3_SGRBG10, 26, 2, 0, []Plane{{0, 64, 128}}},
		{uapi.V4L2_META_FMT_GENERIC_CSI2_10, 3280, 2, 0, []Plane{{0, 4100, 8200}}},
		{uapi.V4L2_META_FMT_GENERIC_CSI2_20, 4, 1, 0, []Plane{{0, 10, 10}}},
	} {
		got := lookup(t, c.pixel).Layout(c.width, c.height, c.stride)
		if diff := cmp.Diff(c.want, got.Planes); diff != "" {
			t.Errorf("%v %dx%d (-want +got):\n%s", c.pixel, c.width, c.height, diff)
		}
	}
}
