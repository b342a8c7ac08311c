package abi

import (
	"regexp"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/uapi"
)

// The installed headers lack these: Linux keeps them under __KERNEL__, or only a vendor's has them.
var kernelOnly = map[string]string{
	"V4L2_META_FMT_GENERIC_8":       "v4l2_fourcc('M', 'E', 'T', '8')",
	"V4L2_META_FMT_GENERIC_CSI2_10": "v4l2_fourcc('M', 'C', '1', 'A')",
	"V4L2_META_FMT_GENERIC_CSI2_12": "v4l2_fourcc('M', 'C', '1', 'C')",
	"V4L2_META_FMT_GENERIC_CSI2_14": "v4l2_fourcc('M', 'C', '1', 'E')",
	"V4L2_META_FMT_GENERIC_CSI2_16": "v4l2_fourcc('M', 'C', '1', 'G')",
	"V4L2_META_FMT_GENERIC_CSI2_20": "v4l2_fourcc('M', 'C', '1', 'K')",
	"V4L2_META_FMT_GENERIC_CSI2_24": "v4l2_fourcc('M', 'C', '1', 'O')",
	"V4L2_META_FMT_SENSOR_DATA":     "v4l2_fourcc('S', 'E', 'N', 'S')",
}

func TestConstants(t *testing.T) {
	var claims []claim
	for expr, value := range constants(t) {
		if fourcc, ok := kernelOnly[expr]; ok {
			expr = fourcc
		}
		claims = append(claims, claim{expr, value})
	}
	verifyNewest(t, claims)
}

func TestRequestFields(t *testing.T) {
	bit := map[bool]uint64{true: 1}
	var claims []claim
	for name, value := range constants(t) {
		if !request.MatchString(name) {
			continue
		}
		r := uapi.Request(value)
		claims = append(claims,
			claim{"_IOC_SIZE(" + name + ")", uint64(r.Size())},
			claim{"!!(_IOC_DIR(" + name + ") & _IOC_READ)", bit[r.Reads()]},
			claim{"!!(_IOC_DIR(" + name + ") & _IOC_WRITE)", bit[r.Writes()]})
	}
	verify(t, claims)
}

var (
	request     = regexp.MustCompile(`^(VIDIOC|MEDIA(_REQUEST)?_IOC|DMA_\w+_IOCTL)_`)
	busCode     = regexp.MustCompile(`^MEDIA_BUS_FMT_(\w+)`)
	pixelFormat = regexp.MustCompile(`^V4L2_(?:PIX|META|SDR|TCH)_FMT_(\w+)`)
	control     = regexp.MustCompile(`^V4L2_CID_`)
	function    = regexp.MustCompile(`^MEDIA_ENT_F_`)

	// These share a prefix with one of the families above, and have no row in its table.
	unlisted = regexp.MustCompile(`_BASE$|_CID_(LASTP1|MAX_CTRLS|MPEG_CX2341X_|MPEG_MFC51_)|_PIX_FMT_(FLAG_|PRIV_MAGIC)`)
)

// Every request, bus code, format, control and entity function of the headers
// has a constant, and a row in its table.
func TestNothingIsMissing(t *testing.T) {
	values := constants(t)
	families := map[*regexp.Regexp]func(match []string, v uint64) bool{
		request:     func(_ []string, v uint64) bool { return values[uapi.Request(v).String()] == v },
		busCode:     func(m []string, v uint64) bool { return uapi.BusCode(v).String() == m[1] },
		pixelFormat: func(m []string, v uint64) bool { return uapi.PixelFormat(v).String() == m[1] },
		function:    func(_ []string, v uint64) bool { return !strings.HasPrefix(uapi.EntityFunction(v).String(), "0x") },
		control: func(_ []string, v uint64) bool {
			_, ok := uapi.StandardControl(uapi.ControlID(v))
			return ok
		},
	}
	defined := macros(t)
	for family, listed := range families {
		seen := 0
		for name, body := range defined {
			match := family.FindStringSubmatch(name)
			if _, isAlias := values[body]; match == nil || isAlias {
				continue
			}
			seen++
			if v, ok := values[name]; !ok {
				t.Errorf("%s has no constant", name)
			} else if !unlisted.MatchString(name) && !listed(match, v) {
				t.Errorf("%s is not in its table", name)
			}
		}
		if seen == 0 {
			t.Errorf("no macro matches %s", family)
		}
	}
}

func TestDVPresets(t *testing.T) {
	defined := macros(t)
	var claims []claim
	for _, p := range uapi.DVPresets() {
		suffix := strings.ToUpper(strings.NewReplacer("-", "_", ".", "_").Replace(p.Name))
		macro := "V4L2_DV_BT_CEA_" + suffix
		if defined[macro] == "" {
			macro = "V4L2_DV_BT_DMT_" + suffix
		}
		bt := p.Timings.BT
		for member, value := range map[string]uint32{
			"type": p.Timings.Type, "bt.width": bt.Width, "bt.height": bt.Height,
			"bt.interlaced": bt.Interlaced, "bt.polarities": bt.Polarities,
			"bt.hfrontporch": bt.Hfrontporch, "bt.hsync": bt.Hsync, "bt.hbackporch": bt.Hbackporch,
			"bt.vfrontporch": bt.Vfrontporch, "bt.vsync": bt.Vsync, "bt.vbackporch": bt.Vbackporch,
			"bt.il_vfrontporch": bt.IlVfrontporch, "bt.il_vsync": bt.IlVsync, "bt.il_vbackporch": bt.IlVbackporch,
			"bt.standards": uint32(bt.Standards), "bt.flags": uint32(bt.Flags),
			"bt.picture_aspect.numerator":   bt.PictureAspect.Numerator,
			"bt.picture_aspect.denominator": bt.PictureAspect.Denominator,
			"bt.cea861_vic":                 uint32(bt.CEA861VIC), "bt.hdmi_vic": uint32(bt.HDMIVIC),
		} {
			claims = append(claims, claim{"(struct v4l2_dv_timings)" + macro + "." + member, uint64(value)})
		}
		claims = append(claims, claim{"(struct v4l2_dv_timings)" + macro + ".bt.pixelclock", bt.Pixelclock.Get()})
	}
	verify(t, claims)
}
