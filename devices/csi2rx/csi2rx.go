// Package csi2rx registers the kind "csi2rx": a CSI-2 receiver, which hands the
// streams of one bus to several outputs and reports the start of each frame.
package csi2rx

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/internal/passthrough"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("csi2rx", build) }

func build(_ devices.Entity, c *passthrough.Config) (*devices.Model, error) {
	model, err := c.Build(demultiplex)
	if err != nil {
		return nil, err
	}
	model.Events = []uapi.EventType{uapi.V4L2_EVENT_FRAME_SYNC}
	return model, nil
}

func demultiplex(sinks, sources []uint32) (routes []devices.Route) {
	for i, source := range sources {
		routes = append(routes, devices.Route{Sink: devices.Stream{Pad: sinks[0], ID: uint32(i)}, Source: devices.Stream{Pad: source}, Active: true})
	}
	return routes
}
