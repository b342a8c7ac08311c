package uapi

var eventTypeNames = nameTable[EventType]{
	names: []named[EventType]{
		{V4L2_EVENT_ALL, "all"},
		{V4L2_EVENT_VSYNC, "vsync"},
		{V4L2_EVENT_EOS, "eos"},
		{V4L2_EVENT_CTRL, "ctrl"},
		{V4L2_EVENT_FRAME_SYNC, "frame-sync"},
		{V4L2_EVENT_SOURCE_CHANGE, "source-change"},
		{V4L2_EVENT_MOTION_DET, "motion-det"},
		{V4L2_EVENT_PRIVATE_START, "private-start"},
	},
}

// String returns a name such as "vsync", or the number if it has none.
func (e EventType) String() string { return eventTypeNames.format(e) }

var controlChangesNames = nameTable[ControlChanges]{
	set: true,
	names: []named[ControlChanges]{
		{V4L2_EVENT_CTRL_CH_VALUE, "value"},
		{V4L2_EVENT_CTRL_CH_FLAGS, "flags"},
		{V4L2_EVENT_CTRL_CH_RANGE, "range"},
		{V4L2_EVENT_CTRL_CH_DIMENSIONS, "dimensions"},
	},
}

// String returns the names of the members, such as "flags", joined by commas.
func (c ControlChanges) String() string { return controlChangesNames.format(c) }

var subscriptionFlagsNames = nameTable[SubscriptionFlags]{
	set: true,
	names: []named[SubscriptionFlags]{
		{V4L2_EVENT_SUB_FL_SEND_INITIAL, "send-initial"},
		{V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK, "allow-feedback"},
	},
}

// String returns the names of the members, such as "allow-feedback", joined by
// commas.
func (s SubscriptionFlags) String() string { return subscriptionFlagsNames.format(s) }
