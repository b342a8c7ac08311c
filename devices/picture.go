package devices

import (
	"time"

	"github.com/vsubdev/vsubdev/uapi"
)

// MaxDelay is the longest delay of a control, in frames.
const MaxDelay = 15

// Picture is what frames depend on that formats, selections and standard
// controls do not tell. Every field can be left zero, and a model can do without
// a Picture: as a source it then shows the chart, and elsewhere it crops and
// scales as its selections say.
type Picture struct {
	// Scene is a picture or a video that a source shows in place of the chart.
	Scene Path
	// Light is what falls on the scene at start, and Colours is how the source sees it.
	Light   Light
	Colours ColourResponse
	// ActiveArea is the pixels that see the scene, of which the State's crop
	// rectangle is read. The default is the crop bounds, or else the frame.
	ActiveArea uapi.Rect
	// BlackLevel is the code of darkness in raw formats, scaled to 16 bits.
	BlackLevel uint16
	// NominalExposure is the exposure time that, at the default gains, takes the
	// scene's white to full scale. The default is that of the exposure control.
	NominalExposure time.Duration
	// AnalogueGain returns the factor that a value of the control stands for. The
	// default is proportional to the value.
	AnalogueGain func(value int64) float64
	// A control that is set during frame N shows in frame N plus its delay. A delay
	// runs from 1, which 0 stands for, to MaxDelay.
	ExposureDelay, GainDelay, BlankingDelay uint8
	// Temperature, in degrees Celsius, adds that register to embedded data.
	Temperature *int8

	// BestFocus is the position at which a lens is sharp. The default is that of
	// its V4L2_CID_FOCUS_ABSOLUTE.
	BestFocus *int64

	// Canvas is the size of the surface on which the compose rectangles of all
	// sink pads lie. The default for a composer is their compose bounds.
	Canvas uapi.Area
	// From gives the sink pad that feeds a source pad, where there is neither a
	// canvas nor routing. The default is the first that receives a picture.
	From map[uint32]uint32
	// Trim gives the columns and lines that a source pad loses, half on each side,
	// before the rest is scaled to its format.
	Trim map[uint32]uapi.Area
}
