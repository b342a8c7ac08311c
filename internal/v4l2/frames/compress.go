package frames

import (
	"fmt"
	"image"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/picture/mjpeg"
	"github.com/vsubdev/vsubdev/uapi"
)

// compressor makes JPEG files of frames that are drawn in its layout.
type compressor struct {
	layout  pixfmt.Layout
	room    int
	picture image.YCbCr
	encoder mjpeg.Encoder
}

func newCompressor(node pixfmt.Layout) *compressor {
	planar, _ := pixfmt.Lookup(uapi.V4L2_PIX_FMT_YUV420)
	return &compressor{layout: planar.Layout(node.Width, node.Height, 0), room: int(node.Size())}
}

// compress panics, as drawing does, if it cannot make a frame.
func (c *compressor) compress(frame []byte) []byte {
	stride := int(c.layout.Planes[0].Stride)
	luma := stride * int(c.layout.Height)
	chroma := (len(frame) - luma) / 2
	c.picture = image.YCbCr{
		Y: frame[:luma], Cb: frame[luma:][:chroma], Cr: frame[luma+chroma:], YStride: stride, CStride: stride / 2,
		SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: image.Rect(0, 0, int(c.layout.Width), int(c.layout.Height)),
	}
	file, err := c.encoder.Encode(&c.picture)
	if err != nil || len(file) > c.room {
		panic(fmt.Sprintf("a JPEG file of %d bytes for a buffer of %d: %v", len(file), c.room, err))
	}
	return file
}
