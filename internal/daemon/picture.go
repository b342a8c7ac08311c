package daemon

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image/jpeg"
	"sync"
	"time"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/internal/picture/develop"
)

const (
	pictureSide = 1024
	// pictureWait is how long a stream may go without a frame before a watcher is told.
	pictureWait = 2 * time.Second
)

// developing lets watchers have one processor, and the memory of one frame.
var developing sync.Mutex

// Picture returns, as a JPEG, the next frame that a streaming node gives its client.
func (d *Daemon) Picture(ctx context.Context, name string) ([]byte, error) {
	t, err := d.findEntity(name)
	if err != nil {
		return nil, err
	}
	t.Board.Lock()
	peek, format := t.Board.Video.Peek(t.Entity)
	tuning := calibration(t.Entity)
	t.Board.Unlock()
	if peek == nil {
		return nil, fmt.Errorf("%s is not streaming", cmp.Or(t.Entity.Node.Path, t.Entity.Name))
	}
	ctx, cancel := context.WithTimeout(ctx, pictureWait)
	defer cancel()
	select {
	case <-peek.Done:
	case <-ctx.Done():
		return nil, fmt.Errorf("%s has given its client no frame for %v", t.Entity.Node.Path, pictureWait)
	}
	frame := develop.Frame{Data: peek.Frame, VideoFormat: devices.VideoFormat{
		Pixel: format.Format.Pixel, Width: format.Width, Height: format.Height, Stride: format.Planes[0].Stride, Colorimetry: format.Colorimetry,
	}}
	if frame.IsJPEG() {
		return frame.Data, nil
	}
	developing.Lock()
	defer developing.Unlock()
	img, err := frame.Picture(tuning, pictureSide)
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	err = jpeg.Encode(&file, img, &jpeg.Options{Quality: 88})
	return file.Bytes(), err
}

// calibration is that of the source that feeds a node. The caller holds the board's lock.
func calibration(video *board.Entity) develop.Calibration {
	c := develop.Neutral()
	path := pipeline.Walk(video).Path
	if len(path) == 0 || path[0].Model.Picture == nil {
		return c
	}
	sensor := path[0].Model.Picture
	c.BlackLevel = float64(sensor.BlackLevel) / (1 << 16)
	c.RedGain, c.BlueGain = picture.WhiteBalance(&sensor.Colours)
	c.Matrix = cmp.Or(sensor.Colours.Matrix, c.Matrix)
	return c
}
