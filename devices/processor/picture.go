package processor

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func (c *config) picture() *devices.Picture {
	p := &devices.Picture{Canvas: c.Canvas, From: map[uint32]uint32{}, Trim: map[uint32]uapi.Area{}}
	for i, pad := range c.Pads {
		if pad.From != nil {
			p.From[uint32(i)], p.Trim[uint32(i)] = *pad.From, pad.Trim
		}
	}
	return p
}
