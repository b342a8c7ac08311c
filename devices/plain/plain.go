// Package plain registers the kind "plain": an entity that has no pad formats,
// such as a unit of a USB camera or a flash. Frames pass through it as they are,
// and start in it if no link leads to it.
package plain

import (
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("plain", build) }

type config struct {
	Pads []uapi.PadFlags `yaml:"pads" doc:"Each pad's flags; the default is no pads."`
}

func build(_ devices.Entity, c *config) (*devices.Model, error) {
	return &devices.Model{Function: uapi.MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, Pads: c.Pads}, nil
}
