package picture

import (
	"math"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// Light is the colour of the light on a scene, and the sensor that sees it. The zero value
// changes nothing.
type Light struct {
	Kelvin float64
	Sensor *devices.ColourResponse
}

var typicalGreys = []devices.Grey{{Kelvin: 2850, Red: 0.85, Blue: 0.38}, {Kelvin: 7500, Red: 0.46, Blue: 0.74}}

// grey returns the raw colour of grey. Over the inverse of the temperature, its logarithm
// is close to a straight line, between the points and beyond them.
func grey(points []devices.Grey, kelvin float64) (red, blue float64) {
	switch len(points) {
	case 0:
		points = typicalGreys
	case 1:
		red, blue = grey(nil, kelvin)
		typicalRed, typicalBlue := grey(nil, points[0].Kelvin)
		return points[0].Red * red / typicalRed, points[0].Blue * blue / typicalBlue
	}
	for len(points) > 2 && points[1].Kelvin < kelvin {
		points = points[1:]
	}
	a, b := points[0], points[1]
	share := (1/kelvin - 1/a.Kelvin) / (1/b.Kelvin - 1/a.Kelvin)
	between := func(from, to float64) float64 { return max(0.001, min(from*math.Pow(to/from, share), 1000)) }
	return between(a.Red, b.Red), between(a.Blue, b.Blue)
}

// WhiteBalance returns the gains that make a sensor's raw greys grey in the default light.
func WhiteBalance(sensor *devices.ColourResponse) (red, blue float64) {
	if !sensor.Cast {
		return 1, 1
	}
	red, blue = grey(sensor.Greys, devices.DefaultKelvin)
	return 1 / red, 1 / blue
}

// cast takes a scene's colours to what a sensor makes of them.
type cast struct {
	rows [3]colour
	// headroom is what the rows have been divided by, so that nothing clips before the exposure.
	headroom float64
	active   bool
}

// cast leaves a sensor's own colours only in Bayer formats. Any other has passed through
// an ideal ISP that is set for the default light.
func (l Light) cast(class pixfmt.Class) cast {
	c := cast{headroom: 1}
	if l.Sensor == nil || class == pixfmt.Grey {
		return c
	}
	red, blue := grey(l.Sensor.Greys, l.Kelvin)
	if !l.Sensor.Cast || class != pixfmt.Bayer {
		usualRed, usualBlue := grey(l.Sensor.Greys, devices.DefaultKelvin)
		red, blue = red/usualRed, blue/usualBlue
	}
	m := isp.Matrix{{0: red}, {1: 1}, {2: blue}}
	if l.Sensor.Matrix != ([3][3]float64{}) && class == pixfmt.Bayer {
		var correction isp.Matrix
		for i, row := range l.Sensor.Matrix {
			copy(correction[i][:], row[:])
		}
		m = correction.Inverse().Then(m)
	}
	for _, row := range m {
		c.headroom = max(c.headroom, max(row[0], 0)+max(row[1], 0)+max(row[2], 0))
	}
	for i, row := range m {
		c.rows[i] = colour{float32(row[0]), float32(row[1]), float32(row[2])}.scale(float32(1 / c.headroom))
	}
	c.active = m != isp.Identity()
	return c
}

func (c *cast) apply(line []colour) {
	if !c.active {
		return
	}
	r, g, b := c.rows[0], c.rows[1], c.rows[2]
	for i, in := range line {
		line[i] = colour{r.dot(in), g.dot(in), b.dot(in)}
	}
}
