package v4l2

import (
	"bytes"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// PutString fills a C string field, cutting text that is too long.
func PutString(field []byte, text string) {
	clear(field[copy(field[:len(field)-1], text):])
}

// String reads a C string field.
func String(field []byte) string {
	text, _, _ := bytes.Cut(field, []byte{0})
	return string(text)
}

// PutRoutes fills a routing table with as many routes as it has room for.
func PutRoutes(table []uapi.SubdevRoute, routes []devices.Route) {
	for i, r := range routes[:min(len(routes), len(table))] {
		table[i] = uapi.SubdevRoute{SinkPad: r.Sink.Pad, SinkStream: r.Sink.ID, SourcePad: r.Source.Pad, SourceStream: r.Source.ID}
		if r.Active {
			table[i].Flags = uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE
		}
	}
}

// Routes reads a routing table. It never returns nil.
func Routes(table []uapi.SubdevRoute) []devices.Route {
	routes := make([]devices.Route, len(table))
	for i, r := range table {
		routes[i] = devices.Route{
			Sink:   devices.Stream{Pad: r.SinkPad, ID: r.SinkStream},
			Source: devices.Stream{Pad: r.SourcePad, ID: r.SourceStream},
			Active: r.Flags&uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE != 0,
		}
	}
	return routes
}

// Multiplanar tells the buffer types that have an array of planes.
func Multiplanar(kind uapi.BufType) bool {
	return kind == uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE || kind == uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
}
