package sensor

import (
	"fmt"
	"math"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
)

// colours holds the settings of the light and of how the sensor sees it.
type colours struct {
	Light          devices.Light  `yaml:"light" doc:"The light on the scene at start."`
	ColourResponse []devices.Grey `yaml:"colour_response" doc:"How the sensor sees grey, by rising colour temperature; the default is a typical sensor."`
	ColourMatrix   []float64      `yaml:"colour_matrix" doc:"The nine weights, row by row, that take the sensor's balanced colours to sRGB's."`
	RawColour      rawColour      `yaml:"raw_colour" doc:"What raw frames leave for an ISP to correct. balanced, the default: nothing at 5000 K. cast: the white balance. native: that and colour_matrix."`
}

type rawColour uint8

const (
	balanced rawColour = iota
	cast
	native
)

func (r *rawColour) UnmarshalText(text []byte) error {
	for value, name := range [...]string{balanced: "balanced", cast: "cast", native: "native"} {
		if strings.EqualFold(name, string(text)) {
			*r = rawColour(value)
			return nil
		}
	}
	return fmt.Errorf("%q is none of balanced, cast and native", text)
}

func (c *colours) response() (r devices.ColourResponse, err error) {
	if err := c.Light.Check(); err != nil {
		return r, devices.BadSetting("light", "%v", err)
	}
	last := 0.0
	for i, g := range c.ColourResponse {
		switch key := fmt.Sprint("colour_response.", i); {
		case devices.Light{Kelvin: &g.Kelvin}.Check() != nil || g.Kelvin <= last:
			return r, devices.BadSetting(key, "kelvin rises from each point to the next, within %d to %d", devices.MinKelvin, devices.MaxKelvin)
		case !(min(g.Red, g.Blue) >= 0.01 && max(g.Red, g.Blue) <= 100):
			return r, devices.BadSetting(key, "red and blue run from 0.01 to 100")
		}
		last = g.Kelvin
	}
	r = devices.ColourResponse{Greys: c.ColourResponse, Cast: c.RawColour != balanced}
	if c.ColourMatrix == nil {
		return r, nil
	}
	if len(c.ColourMatrix) != 9 {
		return r, devices.BadSetting("colour_matrix", "it has %d numbers in place of 9", len(c.ColourMatrix))
	}
	var m isp.Matrix
	for i := range m {
		copy(m[i][:3], c.ColourMatrix[3*i:])
		if c.RawColour == native {
			r.Matrix[i] = [3]float64(m[i][:3])
		}
	}
	for _, level := range m.Inverse().Apply([3]float64{1, 1, 1}) {
		if !(math.Abs(level) < 100) {
			return r, devices.BadSetting("colour_matrix", "no sensor can have it, since it has no inverse")
		}
	}
	return r, nil
}
