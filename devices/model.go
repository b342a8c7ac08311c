// Package devices is what a model of camera hardware sees of vsubdevd.
//
// A model registers a kind, and from a profile's settings builds a [Model]: a
// description and a few small optional interfaces. It only decides. The core
// has already checked the pad, stream and "which", chosen the TRY or the ACTIVE
// [State], refused writes to a read-only or streaming entity and zeroed the
// reserved fields, and it discards a State's changes when a method fails.
//
// All calls into the models of one board are made under one lock, so a model
// needs none, and must not block. A panic fails the client's call with EIO.
package devices

import "github.com/vsubdev/vsubdev/uapi"

// Model is one entity. The ioctls behind an interface left nil give ENOTTY.
type Model struct {
	Function uapi.EntityFunction
	Pads     []uapi.PadFlags

	Formats     Formatter
	Enumeration Enumerator
	Selections  Selector
	Intervals   IntervalSetter
	// Routing, if set, makes the entity aware of streams.
	Routing   *Routing
	Timings   TimingsReceiver
	EDID      EDIDStore
	Standards StandardDecoder
	// Video, if set, makes the entity a video node instead of a sub-device. Its
	// function is then MEDIA_ENT_F_IO_V4L, and it has neither Formats nor Routing.
	Video *Video
	// Engine, if set, works on the data that passes through the entity.
	Engine *Engine
	// Picture may be nil.
	Picture *Picture

	// Lacks lists ioctls of a sub-device that give ENOTTY although they could be
	// served, for a driver that has only some of a family.
	Lacks []uapi.Request
	// SetsWhileStreaming lets clients set ACTIVE formats, rectangles and intervals
	// in mid-stream. The frames stay as they were until the next stream.
	SetsWhileStreaming bool

	// Events lists what clients can subscribe to besides control events.
	Events []uapi.EventType
	// Reset returns whatever the model keeps outside its State and controls to
	// how the profile had it.
	Reset func()
}

// Formatter serves VIDIOC_SUBDEV_G_FMT and S_FMT. Formats are read from the State.
type Formatter interface {
	// InitState gives every stream of s its default format and rectangles. It
	// is called for each new open file, and after the routes have changed.
	InitState(s *State)
	// SetFormat stores the supported format nearest to want, and propagates it
	// towards the source pads.
	SetFormat(s *State, at Stream, want uapi.MbusFramefmt) error
}

// FormatReporter is a Formatter whose formats depend on more than the State,
// such as the timings of a video input.
type FormatReporter interface {
	Format(s *State, at Stream) (uapi.MbusFramefmt, error)
}

// Enumerator serves VIDIOC_SUBDEV_ENUM_MBUS_CODE and ENUM_FRAME_SIZE. Its
// methods return false past the last index and for a code they do not know.
type Enumerator interface {
	Code(s *State, at Stream, index int) (uapi.BusCode, bool)
	FrameSize(s *State, at Stream, code uapi.BusCode, index int) (smallest, largest uapi.Area, ok bool)
}

// PartialEnumerator is an Enumerator with pads on which ENUM_FRAME_SIZE gives ENOTTY.
type PartialEnumerator interface {
	HasFrameSizes(pad uint32) bool
}

// CodeFlagger is an Enumerator that says, with V4L2_SUBDEV_MBUS_CODE_CSC flags, which
// colours a client can choose for a code.
type CodeFlagger interface {
	CodeFlags(at Stream, code uapi.BusCode) uint32
}

// Selector serves VIDIOC_SUBDEV_G_SELECTION and S_SELECTION, and the legacy crop
// ioctls.
type Selector interface {
	// Selection returns false for a target that the pad does not have.
	Selection(s *State, at Stream, target uapi.SelectionTarget) (uapi.Rect, bool)
	// SetSelection is called only for a crop or compose target that Selection
	// reports. It stores the closest rectangle; [Fit] finds that.
	SetSelection(s *State, at Stream, target uapi.SelectionTarget, want uapi.Rect, flags uapi.SelectionFlags) error
}

// IntervalSetter serves the frame interval ioctls. Intervals are read from the
// State; a stream whose interval is zero has none.
type IntervalSetter interface {
	// Interval enumerates the intervals of one format.
	Interval(s *State, at Stream, code uapi.BusCode, size uapi.Area, index int) (uapi.Fract, bool)
	SetInterval(s *State, at Stream, want uapi.Fract) error
}

// TimingsReceiver serves the DV timings ioctls.
type TimingsReceiver interface {
	// TimingsCap returns false for a pad that has no timings.
	TimingsCap(pad uint32) (uapi.BTTimingsCap, bool)
	// SupportedTimings lists the presets that VIDIOC_SUBDEV_ENUM_DV_TIMINGS gives.
	SupportedTimings() []uapi.DVTimings
	Timings() uapi.DVTimings
	SetTimings(uapi.DVTimings) error
	// DetectTimings reports the signal on the input.
	DetectTimings() (uapi.DVTimings, error)
	// SetSignal changes the signal on the input, from the cable's side. Nil
	// removes it.
	SetSignal(*uapi.DVTimings)
}

// EDIDStore serves VIDIOC_SUBDEV_G_EDID and S_EDID.
type EDIDStore interface {
	// EDID returns a pad's blocks of 128 bytes and how many the pad can hold,
	// which is 0 if it has no EDID memory.
	EDID(pad uint32) (data []byte, capacity int)
	// SetEDID receives whole blocks that fit, and may keep data.
	SetEDID(pad uint32, data []byte) error
}

// StandardDecoder serves the analogue video standard ioctls.
type StandardDecoder interface {
	SupportedStandards() uapi.StdID
	Standard() uapi.StdID
	// SetStandard receives a non-empty subset of the supported standards.
	SetStandard(uapi.StdID) error
	// DetectStandard reports the signal on the input; 0 is none.
	DetectStandard() uapi.StdID
}

// Entity is a model's view of the entity that it stands behind.
type Entity interface {
	Name() string
	// AddControl creates a control, while the model is being built. Whatever
	// the profile says about the same control takes precedence. If the profile
	// removes it, or it is faulty (which fails the profile), the result is nil.
	AddControl(ControlSpec) Control
	// Control finds a control that the model or the profile created, or nil.
	Control(uapi.ControlID) Control
	// Active returns the ACTIVE state. It is nil until the model is built.
	Active() *State
	// Notify queues an event for the clients that subscribed to it.
	Notify(uapi.Event)
}
