package uapi

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestBusCodeInfo(t *testing.T) {
	for _, want := range []BusCodeInfo{
		{MEDIA_BUS_FMT_SGRBG10_1X10, "SGRBG10_1X10", FamilyBayer, 10, 10, BayerGRBG, true},
		{MEDIA_BUS_FMT_Y10_2X8_PADHI_LE, "Y10_2X8_PADHI_LE", FamilyMono, 10, 16, NotBayer, false},
		{MEDIA_BUS_FMT_UYVY8_1X16, "UYVY8_1X16", FamilyYUV, 8, 16, NotBayer, true},
		{MEDIA_BUS_FMT_RGB101010_1X30, "RGB101010_1X30", FamilyRGB, 10, 30, NotBayer, true},
		{MEDIA_BUS_FMT_META_12, "META_12", FamilyMeta, 12, 12, NotBayer, true},
	} {
		if got, ok := want.Code.Info(); !ok || got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if _, ok := BusCode(0).Info(); ok {
		t.Error("code 0 is known")
	}
	if !slices.IsSorted(BusCodes()) {
		t.Error("BusCodes is out of order")
	}
}

func TestFlipped(t *testing.T) {
	// Each row is a code as it is, mirrored, upside down, and both.
	for _, want := range [][4]BusCode{
		{MEDIA_BUS_FMT_SRGGB10_1X10, MEDIA_BUS_FMT_SGRBG10_1X10, MEDIA_BUS_FMT_SGBRG10_1X10, MEDIA_BUS_FMT_SBGGR10_1X10},
		{MEDIA_BUS_FMT_SGBRG10_DPCM8_1X8, MEDIA_BUS_FMT_SBGGR10_DPCM8_1X8, MEDIA_BUS_FMT_SRGGB10_DPCM8_1X8, MEDIA_BUS_FMT_SGRBG10_DPCM8_1X8},
	} {
		c := want[0]
		if got := [4]BusCode{c.Flipped(false, false), c.Flipped(true, false), c.Flipped(false, true), c.Flipped(true, true)}; got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	for _, c := range []BusCode{MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_SBGGR10_2X8_PADHI_LE, 0} {
		if got := c.Flipped(true, true); got != c {
			t.Errorf("%v became %v", c, got)
		}
	}
}

func TestPixelFormatInfo(t *testing.T) {
	for _, want := range []PixelFormatInfo{
		{V4L2_PIX_FMT_NV12, "NV12", "Y/UV 4:2:0", 0},
		{V4L2_PIX_FMT_MJPEG, "MJPEG", "Motion-JPEG", V4L2_FMT_FLAG_COMPRESSED},
	} {
		if got, ok := want.Format.Info(); !ok || got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	for _, p := range PixelFormats() {
		if info, _ := p.Info(); info.Description == "" || len(info.Description) >= len(Fmtdesc{}.Description) {
			t.Errorf("the description of %v is %q", p, info.Description)
		}
		var got PixelFormat
		if err := got.UnmarshalText([]byte(p.FourCC())); err != nil || got != p {
			t.Errorf("the FourCC of %v, %q, reads as %v (%v)", p, p.FourCC(), got, err)
		}
	}
	if got := PixelFormat('A' | '\n'<<8).FourCC(); got != "A..." {
		t.Errorf("FourCC = %q, want dots for what cannot be printed", got)
	}
}

func TestStandardControl(t *testing.T) {
	for _, want := range []ControlInfo{
		{ID: V4L2_CID_PIXEL_RATE, Name: "Pixel Rate", Type: V4L2_CTRL_TYPE_INTEGER64, Flags: V4L2_CTRL_FLAG_READ_ONLY},
		{ID: V4L2_CID_HFLIP, Name: "Horizontal Flip", Type: V4L2_CTRL_TYPE_BOOLEAN, Fixed: &FixedRange{Maximum: 1, Step: 1}},
		{
			ID: V4L2_CID_CAMERA_ORIENTATION, Name: "Camera Orientation", Type: V4L2_CTRL_TYPE_MENU,
			Flags: V4L2_CTRL_FLAG_READ_ONLY, Menu: []string{"Front", "Back", "External"},
		},
	} {
		for range 2 {
			got, ok := StandardControl(want.ID)
			if !ok || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
			// The second round shows that this does not reach the table.
			clear(got.Menu)
			if got.Fixed != nil {
				got.Fixed.Step++
			}
		}
	}
	for _, id := range ControlIDs() {
		if class, _ := StandardControl(ControlID(id.Class()) | 1); class.Type != V4L2_CTRL_TYPE_CTRL_CLASS {
			t.Errorf("the class of %v has no control", id)
		}
	}
}

func TestControlKey(t *testing.T) {
	for name, want := range map[string]string{
		"Analogue Gain":                "analogue_gain",
		"White Balance, Auto & Preset": "white_balance_auto_preset",
		" (3A) Lock ":                  "3a_lock",
		"Größe":                        "gr_e",
	} {
		if got := ControlKey(name); got != want {
			t.Errorf("ControlKey(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestStandards(t *testing.T) {
	list := (V4L2_STD_NTSC | V4L2_STD_PAL_BG).Standards()
	names := collect(list, func(s Standard) string { return strings.TrimRight(string(s.Name[:]), "\x00") })
	if want := []string{"NTSC", "NTSC-M", "NTSC-M-JP", "NTSC-M-KR", "PAL-BG"}; !slices.Equal(names, want) {
		t.Fatalf("got %q, want %q", names, want)
	}
	if s := list[0]; s.Framelines != 525 || s.Frameperiod != (Fract{1001, 30000}) {
		t.Errorf("NTSC is %+v", s)
	}
	if s := list[4]; s.Index != 4 || s.Framelines != 625 || s.Frameperiod != (Fract{1, 25}) {
		t.Errorf("PAL-BG is %+v", s)
	}
}
