package isp_test

import (
	"fmt"
	"image"
	"log"

	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// A grey-world white balance: measure a raw frame, then develop it.
func Example() {
	bayer, _ := pixfmt.Lookup(uapi.V4L2_PIX_FMT_SRGGB8)
	raw := bayer.Layout(2, 2, 0).Frame([]byte{48, 80, 80, 32})

	var p isp.Pipeline
	if err := p.Load(raw, isp.Uniform(16.0/256)); err != nil {
		log.Fatal(err)
	}
	var zones [1]isp.Zone
	p.Zones(zones[:], isp.GridOver(image.Rect(0, 0, 2, 2), 1, 1), isp.Uniform(0), isp.Uniform(1))
	mean := zones[0].All.Mean()

	colour := isp.Neutral()
	colour.Gains.R, colour.Gains.B, colour.Gamma = mean.Gr/mean.R, mean.Gr/mean.B, isp.SRGB()
	picture := image.NewRGBA(image.Rect(0, 0, 2, 2))
	rgba, _ := pixfmt.Lookup(uapi.V4L2_PIX_FMT_RGBA32)
	if err := p.Develop(isp.Output{Frame: rgba.Layout(2, 2, 0).Frame(picture.Pix)}, &colour); err != nil {
		log.Fatal(err)
	}
	fmt.Println(colour.Gains, picture.At(0, 0))
	// Output: {2 1 1 4} {137 137 137 255}
}
