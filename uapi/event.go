package uapi

// ControlChanges says what a control event reports.
type ControlChanges uint32

// Changes to a control.
const (
	V4L2_EVENT_CTRL_CH_VALUE      ControlChanges = 1 << 0
	V4L2_EVENT_CTRL_CH_FLAGS      ControlChanges = 1 << 1
	V4L2_EVENT_CTRL_CH_RANGE      ControlChanges = 1 << 2
	V4L2_EVENT_CTRL_CH_DIMENSIONS ControlChanges = 1 << 3
)

// SubscriptionFlags modifies a subscription.
type SubscriptionFlags uint32

// Subscription flags.
const (
	V4L2_EVENT_SUB_FL_SEND_INITIAL   SubscriptionFlags = 1 << 0
	V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK SubscriptionFlags = 1 << 1
)

// Changes in an EventSrcChange.
const (
	V4L2_EVENT_SRC_CH_RESOLUTION = 1 << 0
)

// EventType is a kind of event.
type EventType uint32

// Event types. V4L2_EVENT_ALL is valid only to unsubscribe.
const (
	V4L2_EVENT_ALL           EventType = 0
	V4L2_EVENT_VSYNC         EventType = 1
	V4L2_EVENT_EOS           EventType = 2
	V4L2_EVENT_CTRL          EventType = 3
	V4L2_EVENT_FRAME_SYNC    EventType = 4
	V4L2_EVENT_SOURCE_CHANGE EventType = 5
	V4L2_EVENT_MOTION_DET    EventType = 6
	V4L2_EVENT_PRIVATE_START EventType = 0x8000000
)

// EventSubscription is struct v4l2_event_subscription.
type EventSubscription struct {
	Type     EventType
	ID       uint32
	Flags    SubscriptionFlags
	Reserved [5]uint32
}

// Event is struct v4l2_event.
type Event struct {
	Type      EventType
	_         [4]byte
	U         [8]uint64 // see Ctrl, FrameSync, SrcChange and Data
	Pending   uint32
	Sequence  uint32
	Timestamp Timespec
	ID        uint32
	Reserved  [8]uint32
	_         [4]byte
}

// Ctrl is the payload of V4L2_EVENT_CTRL.
func (e *Event) Ctrl() *EventCtrl { return view[EventCtrl](&e.U) }

// FrameSync is the payload of V4L2_EVENT_FRAME_SYNC.
func (e *Event) FrameSync() *EventFrameSync { return view[EventFrameSync](&e.U) }

// SrcChange is the payload of V4L2_EVENT_SOURCE_CHANGE.
func (e *Event) SrcChange() *EventSrcChange { return view[EventSrcChange](&e.U) }

// Data is the payload as bytes.
func (e *Event) Data() *[64]byte { return view[[64]byte](&e.U) }

// EventCtrl is struct v4l2_event_ctrl.
type EventCtrl struct {
	Changes      ControlChanges
	Type         ControlType
	Value64      int64 // shares its bytes with Value
	Flags        ControlFlags
	Minimum      int32
	Maximum      int32
	Step         int32
	DefaultValue int32
	_            [4]byte
}

// Value returns the value of a 32-bit control.
func (c *EventCtrl) Value() int32 { return *view[int32](&c.Value64) }

// SetValue sets the value of a 32-bit control.
func (c *EventCtrl) SetValue(v int32) { *view[int32](&c.Value64) = v }

// EventFrameSync is struct v4l2_event_frame_sync.
type EventFrameSync struct {
	FrameSequence uint32
}

// EventSrcChange is struct v4l2_event_src_change.
type EventSrcChange struct {
	Changes uint32
}

// Timespec is struct timespec.
type Timespec struct {
	Sec  int64
	Nsec int64
}
