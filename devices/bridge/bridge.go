// Package bridge registers the kind "bridge": an entity that merges the streams
// of several inputs onto one bus, such as a serializer or deserializer.
package bridge

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/internal/passthrough"
)

func init() {
	devices.Register("bridge", func(_ devices.Entity, c *passthrough.Config) (*devices.Model, error) {
		return c.Build(multiplex)
	})
}

func multiplex(sinks, sources []uint32) (routes []devices.Route) {
	for i, sink := range sinks {
		routes = append(routes, devices.Route{Sink: devices.Stream{Pad: sink}, Source: devices.Stream{Pad: sources[0], ID: uint32(i)}, Active: true})
	}
	return routes
}
