package uapi

var whichNames = nameTable[Which]{
	names: []named[Which]{
		{V4L2_SUBDEV_FORMAT_TRY, "try"},
		{V4L2_SUBDEV_FORMAT_ACTIVE, "active"},
	},
}

// String returns a name such as "active", or the number if it has none.
func (w Which) String() string { return whichNames.format(w) }

var subdevCapsNames = nameTable[SubdevCaps]{
	set: true,
	names: []named[SubdevCaps]{
		{V4L2_SUBDEV_CAP_RO_SUBDEV, "ro-subdev"},
		{V4L2_SUBDEV_CAP_STREAMS, "streams"},
	},
}

// String returns the names of the members, such as "streams", joined by
// commas.
func (s SubdevCaps) String() string { return subdevCapsNames.format(s) }

var clientCapsNames = nameTable[ClientCaps]{
	set: true,
	names: []named[ClientCaps]{
		{V4L2_SUBDEV_CLIENT_CAP_STREAMS, "streams"},
		{V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH, "interval-uses-which"},
	},
}

// String returns the names of the members, such as "interval-uses-which",
// joined by commas.
func (c ClientCaps) String() string { return clientCapsNames.format(c) }

var routeFlagsNames = nameTable[RouteFlags]{
	what:     "route flag",
	prefixes: []string{"V4L2_SUBDEV_ROUTE_FL_"},
	set:      true,
	names: []named[RouteFlags]{
		{V4L2_SUBDEV_ROUTE_FL_ACTIVE, "active"},
	},
}

// String returns the names of the members, such as "active", joined by commas.
func (r RouteFlags) String() string { return routeFlagsNames.format(r) }

// Names returns the names that String uses.
func (RouteFlags) Names() []string { return routeFlagsNames.list() }

// MarshalText returns String as bytes.
func (r RouteFlags) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads names or numbers joined by commas.
func (r *RouteFlags) UnmarshalText(text []byte) error { return routeFlagsNames.parse(r, text) }
