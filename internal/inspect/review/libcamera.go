package review

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/uapi"
)

// handler is what a pipeline handler of libcamera 0.7 asks of a media device.
type handler struct {
	entities []string
	// forkEntity tells a kernel whose names only its vendor's libcamera knows.
	forkEntity string
	// companion is the driver of a second device.
	companion string
	// isp is set if it streams through an ISP: that of the second device, or else the board's own.
	isp bool
	// sensors are those that its image algorithms know; without algorithms it takes any.
	sensors []string
	// revision is set if a hardware revision of 0 is refused.
	revision bool
	// usb is set for a camera without a sensor's node, and anyControls for a sensor that needs none.
	usb, anyControls bool
}

var (
	commonSensors = strings.Fields(`ar0144 ar0521 gc05a2 gc08a3 hm1246 imx214 imx219 imx258 imx283 imx290 imx296 imx327 imx335 imx415
		imx462 imx477 imx708 ov2685 ov2740 ov4689 ov5640 ov5647 ov5670 ov5675 ov5693 ov64a40 ov8858 ov8865 ov13858 vd55g1 vd56g3`)
	piSensors = strings.Fields(`imx219 imx283 imx290 imx296 imx327 imx415 imx462 imx477 imx519 imx708 ov5647 ov64a40 ov7251 ov9281 vd55g1 vd56g3`)
)

// handlers is by the name of the driver.
var handlers = map[string]handler{
	"dcmipp": {}, "imx7-csi": {}, "intel-ipu6": {}, "intel-ipu7": {}, "j721e-csi2rx": {},
	"mtk-seninf": {}, "mxc-isi": {}, "qcom-camss": {}, "sun6i-csi": {},
	"uvcvideo": {usb: true},
	"vimc": {anyControls: true, entities: []string{
		"Raw Capture 0", "Raw Capture 1", "RGB/YUV Capture", "Sensor A", "Sensor B", "Debayer A", "Debayer B", "RGB/YUV Input", "Scaler",
	}},
	"rkisp1": {
		entities: []string{"rkisp1_isp", "rkisp1_resizer_mainpath", "rkisp1_mainpath", "rkisp1_stats", "rkisp1_params"},
		sensors:  commonSensors, revision: true, isp: true,
	},
	"mali-c55": {
		entities: []string{"mali-c55 isp", "mali-c55 resizer fr", "mali-c55 fr", "mali-c55 3a stats", "mali-c55 3a params"},
		isp:      true,
	},
	"ipu3-cio2": {
		entities:  []string{"ipu3-csi2 0", "ipu3-cio2 0", "ipu3-csi2 1", "ipu3-cio2 1", "ipu3-csi2 2", "ipu3-cio2 2", "ipu3-csi2 3", "ipu3-cio2 3"},
		companion: "ipu3-imgu", sensors: commonSensors, isp: true,
	},
	"rp1-cfe": {
		entities: []string{"rp1-cfe-fe-image0", "rp1-cfe-fe-stats", "rp1-cfe-fe-config"}, forkEntity: "rp1-cfe-fe_image0",
		companion: "pispbe", sensors: piSensors, isp: true,
	},
	"unicam": {entities: []string{"unicam-image"}, companion: "bcm2835-isp", sensors: piSensors, isp: true},
}

const oldestKernel = 5 << 16

// rawControls are those that a sensor with a Bayer format must have.
var rawControls = []uapi.ControlID{
	uapi.V4L2_CID_EXPOSURE, uapi.V4L2_CID_ANALOGUE_GAIN, uapi.V4L2_CID_HBLANK, uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_PIXEL_RATE,
}

// Libcamera gives the reasons why libcamera would not list the cameras of the boards, or not capture from them.
func Libcamera(boards []*board.Board) (findings []Finding) {
	var reasons []string
	handled := false
	for _, b := range boards {
		if h, known := handlers[b.Info.Driver]; known {
			handled, reasons = true, slices.Concat(reasons, h.refuseDevice(b, boards), h.refuseSensors(b))
			if driver := cmp.Or(h.companion, b.Info.Driver); h.isp && lacksModel(boards, driver) {
				findings = append(findings, Finding{Problem: fmt.Sprintf("libcamera cannot capture: no model works behind the ISP of %q", driver)})
			}
		}
	}
	if !handled {
		reasons = []string{fmt.Sprintf("it does not know the driver %q, only %s",
			boards[0].Info.Driver, strings.Join(slices.Sorted(maps.Keys(handlers)), ", "))}
	}
	for _, reason := range reasons {
		findings = append(findings, Finding{Problem: "libcamera would not list the camera: " + reason})
	}
	return findings
}

// lacksModel tells whether a driver has media devices, and only their graphs.
func lacksModel(boards []*board.Board, driver string) (lacks bool) {
	for _, b := range boards {
		if b.Info.Driver != driver {
			continue
		}
		if slices.ContainsFunc(b.Entities, func(e *board.Entity) bool { return e.Model.Engine != nil }) {
			return false
		}
		lacks = true
	}
	return lacks
}

func (h handler) refuseDevice(b *board.Board, all []*board.Board) (reasons []string) {
	add := func(is bool, format string, args ...any) {
		if is {
			reasons = append(reasons, fmt.Sprintf(format, args...))
		}
	}
	has := func(name string) bool {
		return slices.ContainsFunc(b.Entities, func(e *board.Entity) bool { return e.Name == name })
	}
	missing, v := slices.DeleteFunc(slices.Clone(h.entities), has), b.Info.Version
	add(b.Info.NoMediaNode, "the board has no media node")
	if h.forkEntity != "" && has(h.forkEntity) {
		add(true, "only Raspberry Pi's fork of it knows names such as %q", h.forkEntity)
	} else {
		add(len(missing) > 0, "it needs the entities %q", missing)
	}
	add(v < oldestKernel, "it needs Linux 5.0, and the kernel is %d.%d.%d", v>>16, v>>8&0xff, v&0xff)
	add(h.revision && b.Info.HWRevision == 0, "it refuses the hw_revision 0")
	add(h.companion != "" && !slices.ContainsFunc(all, func(o *board.Board) bool { return o.Info.Driver == h.companion }),
		"it needs a second media device, with the driver %q", h.companion)
	add(h.usb && b.Info.USB == nil, "it needs the USB device that the key usb gives")
	add(h.usb && !slices.ContainsFunc(b.Entities, func(e *board.Entity) bool { return e.Flags&uapi.MEDIA_ENT_FL_DEFAULT != 0 }),
		"it needs a video node with the flag default")
	return reasons
}

func (h handler) refuseSensors(b *board.Board) (reasons []string) {
	sensors := slices.DeleteFunc(slices.Clone(b.Entities), func(e *board.Entity) bool {
		return e.Model.Function != uapi.MEDIA_ENT_F_CAM_SENSOR || !e.HasNode
	})
	if h.usb || h.anyControls {
		return nil
	} else if len(sensors) == 0 {
		return []string{"no entity with a node is a sensor"}
	}
	for _, e := range sensors {
		missing := slices.DeleteFunc(slices.Clone(rawControls), func(id uapi.ControlID) bool { return e.Controls.Find(id) != nil })
		if len(missing) > 0 && isRaw(e) {
			reasons = append(reasons, fmt.Sprintf("%q lacks the controls %v", e.Name, missing))
		}
		if h.sensors != nil && !slices.ContainsFunc(h.sensors, func(model string) bool { return strings.HasPrefix(e.Name, model) }) {
			reasons = append(reasons, fmt.Sprintf("its algorithms for %s do not know the sensor %q", b.Info.Driver, e.Name))
		}
	}
	return reasons
}

func isRaw(sensor *board.Entity) bool {
	for at := range sensor.Active().Streams() {
		for _, code := range sensor.Codes(sensor.Active(), at) {
			if info, _ := code.Info(); info.Family == uapi.FamilyBayer {
				return true
			}
		}
	}
	return false
}
