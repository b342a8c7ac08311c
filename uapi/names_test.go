package uapi

import (
	"encoding"
	"fmt"
	"strings"
	"testing"
)

type textValue interface {
	comparable
	fmt.Stringer
	encoding.TextMarshaler
}

type textPointer[T any] interface {
	*T
	encoding.TextUnmarshaler
}

// reads checks that each text gives want, and that want is written as the first.
func reads[T textValue, P textPointer[T]](t *testing.T, want T, texts ...string) {
	t.Helper()
	if got, err := want.MarshalText(); err != nil || string(got) != texts[0] || want.String() != texts[0] {
		t.Errorf("%T is written as %q and %q (%v), want %q", want, want, got, err, texts[0])
	}
	for _, text := range texts {
		var got T
		if err := P(&got).UnmarshalText([]byte(text)); err != nil || got != want {
			t.Errorf("%T from %q = %v (%v), want %v", want, text, got, err, want)
		}
	}
}

// refuses checks that text is an error that holds cause, and leaves old as it is.
func refuses[T textValue, P textPointer[T]](t *testing.T, old T, text, cause string) {
	t.Helper()
	got := old
	if err := P(&got).UnmarshalText([]byte(text)); err == nil || !strings.Contains(err.Error(), cause) || got != old {
		t.Errorf("%T from %q = %v (%v), want it kept and an error with %q", old, text, got, err, cause)
	}
}

func TestSpellings(t *testing.T) {
	reads(t, MEDIA_BUS_FMT_SRGGB10_1X10, "SRGGB10_1X10", "srggb10-1x10", "MEDIA_BUS_FMT_SRGGB10_1X10", "0x300f", "012303", " SRGGB10_1X10 ")
	reads(t, BusCode(0x9999), "0x9999")
	reads(t, V4L2_PIX_FMT_SRGGB10P, "SRGGB10P", "v4l2_pix_fmt_srggb10p", "pRAA")
	reads(t, V4L2_PIX_FMT_Y16_BE, "Y16_BE", "Y16 -BE")
	reads(t, V4L2_META_FMT_GENERIC_8, "GENERIC_8", "V4L2_META_FMT_GENERIC_8", "MET8")
	reads(t, V4L2_FIELD_ANY, "any", "0")
	reads(t, V4L2_FIELD_NONE, "none", "V4L2_FIELD_NONE")
	reads(t, V4L2_COLORSPACE_470_SYSTEM_BG, "470bg", "V4L2_COLORSPACE_470_SYSTEM_BG")
	reads(t, V4L2_XFER_FUNC_709, "709", "1")
	reads(t, V4L2_YCBCR_ENC_BT2020_CONST_LUM, "bt2020c")
	reads(t, V4L2_QUANTIZATION_FULL_RANGE, "full-range", "Full_Range")
	reads(t, MEDIA_ENT_F_CAM_SENSOR, "cam-sensor", "MEDIA_ENT_F_CAM_SENSOR")
	reads(t, V4L2_CTRL_TYPE_INTEGER_MENU, "intmenu", "integer-menu")
	reads(t, V4L2_SEL_TGT_CROP_BOUNDS, "crop_bounds", "crop-bounds")
	reads(t, V4L2_CTRL_FLAG_READ_ONLY|V4L2_CTRL_FLAG_VOLATILE, "read-only,volatile", "volatile, V4L2_CTRL_FLAG_READ_ONLY", "0x84")
	reads(t, MEDIA_PAD_FL_SINK|0x100, "sink,0x100")
	reads(t, LinkFlags(0), "none", "", "data-link")
	reads(t, MEDIA_LNK_FL_ENABLED|MEDIA_LNK_FL_ANCILLARY_LINK, "enabled,ancillary-link")
	reads(t, V4L2_STD_PAL|V4L2_STD_NTSC_M, "NTSC-M,PAL", "pal,V4L2_STD_NTSC_M")
	reads(t, V4L2_STD_PAL_Nc, "PAL-Nc", "V4L2_STD_PAL_Nc")
}

func TestBadNames(t *testing.T) {
	refuses(t, MEDIA_BUS_FMT_FIXED, "SRGGB11", `unknown media bus code "SRGGB11": want a name such as`)
	refuses(t, V4L2_PIX_FMT_NV12, "praa", "unknown pixel format")
	refuses(t, V4L2_FIELD_TOP, "", "want one of any, none, top")
	refuses(t, V4L2_FIELD_TOP, "top,bottom", "unknown field order")
	refuses(t, V4L2_FIELD_TOP, "-1", "unknown field order")
	refuses(t, V4L2_XFER_FUNC_SRGB, "65536", "the largest is 0xffff")
	refuses(t, MEDIA_PAD_FL_SOURCE, "sink,sauce", `"sauce"`)
}

// namesReadBack fails if two names of a type differ only in ways that reading ignores.
func namesReadBack[T interface {
	textValue
	Names() []string
}, P textPointer[T]](t *testing.T) {
	t.Helper()
	var v T
	seen := map[T]bool{}
	for _, name := range v.Names() {
		if err := P(&v).UnmarshalText([]byte(name)); err != nil || v.String() != name || seen[v] {
			t.Errorf("%T %q reads back as %q (%v)", v, name, v, err)
		}
		seen[v] = true
	}
	if len(seen) == 0 {
		t.Errorf("%T has no names", v)
	}
}

func TestEveryNameReadsBack(t *testing.T) {
	for _, check := range []func(*testing.T){
		namesReadBack[BusCode], namesReadBack[PixelFormat], namesReadBack[Field], namesReadBack[Colorspace],
		namesReadBack[XferFunc], namesReadBack[YCbCrEncoding], namesReadBack[Quantization],
		namesReadBack[EntityFunction], namesReadBack[ControlType], namesReadBack[SelectionTarget],
		namesReadBack[StdID], namesReadBack[ControlFlags], namesReadBack[PadFlags], namesReadBack[LinkFlags],
		namesReadBack[EntityFlags], namesReadBack[RouteFlags], namesReadBack[SelectionFlags],
	} {
		check(t)
	}
}

func TestTraceNames(t *testing.T) {
	for want, v := range map[string]fmt.Stringer{
		"VIDIOC_SUBDEV_G_FMT":        VIDIOC_SUBDEV_G_FMT,
		"VIDIOC_G_EDID":              VIDIOC_SUBDEV_G_EDID,
		"0x5401":                     Request(0x5401),
		"active":                     V4L2_SUBDEV_FORMAT_ACTIVE,
		"analogue_gain":              V4L2_CID_ANALOGUE_GAIN,
		"0x981900":                   V4L2_CID_USER_BASE + 0x1000,
		"class-image-source":         V4L2_CID_VBLANK.Class(),
		"source-change":              V4L2_EVENT_SOURCE_CHANGE,
		"mapped,timestamp-monotonic": V4L2_BUF_FLAG_MAPPED | V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC,
	} {
		if got := v.String(); got != want {
			t.Errorf("%T is written as %q, want %q", v, got, want)
		}
	}
}

func TestGeometry(t *testing.T) {
	reads(t, Rect{8, -8, 3280, 2464}, "(8,-8)/3280x2464", " ( 8, -8 ) / 3280 X 2464 ")
	reads(t, Rect{0, 0, 640, 480}, "(0,0)/640x480", "640x480")
	reads(t, Area{1920, 1080}, "1920x1080", "1920×1080")
	reads(t, Fract{1001, 30000}, "1001/30000")
	reads(t, Fract{}, "0/0")

	refuses(t, Rect{1, 2, 3, 4}, "8,8/640x480", "want (LEFT,TOP)/WIDTHxHEIGHT")
	refuses(t, Rect{1, 2, 3, 4}, "(2147483648,0)/1x1", "2147483648 does not fit")
	refuses(t, Area{1, 2}, "640x-480", "want WIDTHxHEIGHT")
	refuses(t, Area{1, 2}, "1x4294967296", "4294967296 does not fit")
	refuses(t, Fract{1, 2}, "30", "such as 1/30")
	refuses(t, Fract{1, 2}, "1/0", "denominator is zero")
}
