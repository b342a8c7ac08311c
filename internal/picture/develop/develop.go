// Package develop turns a captured frame of any pixel format into a picture to look at.
package develop

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/isp"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// Frame is the content of a buffer.
type Frame struct {
	devices.VideoFormat
	// Data holds the planes back to back.
	Data []byte
}

// Calibration is what an ISP's tuning knows of a sensor. Nothing adapts to the frame, so
// that a change of exposure or of the light shows in the picture.
type Calibration struct {
	// BlackLevel is a share of full scale.
	BlackLevel float64 `json:"black_level"`
	// RedGain and BlueGain are the white balance for the default light.
	RedGain  float64 `json:"red_gain"`
	BlueGain float64 `json:"blue_gain"`
	// Matrix is the colour correction after that.
	Matrix [3][3]float64 `json:"matrix"`
}

// Neutral is the calibration of an ideal sensor.
func Neutral() Calibration {
	return Calibration{RedGain: 1, BlueGain: 1, Matrix: [3][3]float64{{0: 1}, {1: 1}, {2: 1}}}
}

func (c Calibration) colour(class pixfmt.Class) *isp.Colour {
	colour, stretch := isp.Neutral(), 1/(1-c.BlackLevel)
	colour.Gains, colour.Gamma = isp.Uniform(stretch), isp.SRGB()
	if class == pixfmt.Bayer {
		colour.Gains.R, colour.Gains.B = stretch*c.RedGain, stretch*c.BlueGain
		for i, row := range c.Matrix {
			copy(colour.Matrix[i][:], row[:])
		}
	}
	return &colour
}

// IsJPEG tells a frame that is a picture file already.
func (f Frame) IsJPEG() bool {
	return f.Pixel == uapi.V4L2_PIX_FMT_MJPEG || f.Pixel == uapi.V4L2_PIX_FMT_JPEG
}

// Picture returns the frame in sRGB. Unless it is a JPEG, it is shrunk by a whole factor
// until no side is longer than maxSide.
func (f Frame) Picture(c Calibration, maxSide uint32) (image.Image, error) {
	if f.IsJPEG() {
		return jpeg.Decode(bytes.NewReader(f.Data))
	}
	format, known := pixfmt.Lookup(f.Pixel)
	if !known || format.Class == pixfmt.Metadata {
		return nil, fmt.Errorf("no picture can be made of the format %v", f.Pixel)
	}
	frame := format.Layout(f.Width, f.Height, f.Stride).Frame(f.Data)
	frame.Encoding = pixfmt.EncodingOf(f.Colorspace, f.YCbCrEnc, f.Quantization)
	var pipeline isp.Pipeline
	if err := pipeline.Load(frame, isp.Uniform(c.BlackLevel)); err != nil {
		return nil, err
	}
	shrink := (max(f.Width, f.Height)-1)/maxSide + 1
	width, height := max(f.Width/shrink, 1), max(f.Height/shrink, 1)
	picture := image.NewRGBA(image.Rect(0, 0, int(width), int(height)))
	rgba, _ := pixfmt.Lookup(uapi.V4L2_PIX_FMT_RGBA32)
	return picture, pipeline.Develop(isp.Output{Frame: rgba.Layout(width, height, 0).Frame(picture.Pix)}, c.colour(format.Class))
}
