// Package frames turns a running pipeline into bytes, and gives its frame period.
// It reads only what every model has: links, routes, formats, selections, standard
// controls and an optional devices.Picture. No state of those is an error.
package frames

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/picture"
)

// Producer makes the frames of one video node, from STREAMON to STREAMOFF.
type Producer struct {
	// Videos plays the scenes that move.
	Videos picture.Playback

	video    *board.Entity
	layout   pixfmt.Layout
	encoding pixfmt.Encoding

	// The board's lock covers these.
	graph    *graph
	sequence uint32
	latched  bool
	period   time.Duration
	// failure is a model's panic, kept for the caller of Next.
	failure any

	// Only Next uses these.
	renderer       *picture.Renderer
	compressor     *compressor
	layers         []picture.Layer
	data, metadata []byte
}

// New follows the stream that reaches a video entity, or an inline engine, back to
// its sources. The caller holds the board's lock.
func New(video *board.Entity, layout pixfmt.Layout, encoding pixfmt.Encoding) (*Producer, error) {
	p := &Producer{video: video, layout: layout, encoding: encoding, graph: newGraph(video, layout, nil)}
	if layout.Format.Class == pixfmt.JPEG {
		p.compressor = newCompressor(layout)
		p.layout, p.encoding = p.compressor.layout, pixfmt.Encoding{FullRange: true}
	}
	if len(p.graph.sources) == 0 {
		return nil, devices.Refuse(unix.EPIPE, "no source feeds %q", video.Name)
	}
	p.period = p.graph.sources[0].pace(0)
	return p, nil
}

// Period returns that of the frames that a video entity would get now, if any source
// feeds it. The caller holds the board's lock.
func Period(video *board.Entity) (time.Duration, bool) {
	sources := newGraph(video, video.Video.Current.Layout, nil).sources
	if len(sources) == 0 {
		return 0, false
	}
	return sources[0].period(0), true
}

// Period returns the time from the start of the latest frame to that of the next.
// The caller holds the board's lock.
func (p *Producer) Period() time.Duration { return p.period }

// Latch reads the controls at the start of a frame, whether or not that frame will
// be drawn. The caller holds the board's lock.
func (p *Producer) Latch(sequence uint32) {
	passed := int32(sequence - p.sequence)
	if p.latched && passed <= 0 {
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			p.failure = cause
		}
	}()
	if p.graph.relinked() {
		p.graph = newGraph(p.video, p.layout, p.graph.sources)
	}
	if !p.latched {
		passed = historyLength
	}
	for _, s := range p.graph.sources {
		s.latch(sequence, uint32(passed))
	}
	if len(p.graph.sources) > 0 {
		p.period = p.graph.sources[0].pace(sequence)
	}
	p.sequence, p.latched = sequence, true
}

// Next returns a frame, valid until the next call. It takes the board's lock, but
// draws without it. It panics if a model has.
func (p *Producer) Next(sequence uint32) []byte {
	period := p.describe(sequence)
	if p.layout.Format.Class == pixfmt.Metadata {
		if p.metadata == nil {
			p.metadata = make([]byte, p.layout.Size())
		}
		picture.PackMetadata(p.layout, p.metadata, p.data)
		return p.metadata
	}
	if p.renderer == nil {
		p.renderer = picture.NewRenderer(p.layout, p.encoding)
	}
	p.Videos.Show(p.layers, sequence, period)
	frame := p.renderer.Render(p.layers, sequence)
	if p.compressor != nil {
		return p.compressor.compress(frame)
	}
	return frame
}

// describe works out all that a frame depends on, and returns its period.
func (p *Producer) describe(sequence uint32) time.Duration {
	p.video.Board.Lock()
	defer p.video.Board.Unlock()
	if p.Latch(sequence); p.failure != nil {
		panic(p.failure)
	}
	p.layers, p.data = p.layers[:0], p.data[:0]
	if p.layout.Format.Class == pixfmt.Metadata && len(p.graph.sources) > 0 {
		p.data = p.graph.sources[0].embeddedData(p.data, sequence)
	}
	for _, b := range p.graph.branches {
		if layer, visible := b.layer(sequence); visible {
			p.layers = append(p.layers, layer)
		}
	}
	return p.period
}

// Close lets go of the frame's memory and ends the videos. It must not overlap with Next.
func (p *Producer) Close() {
	p.renderer, p.compressor, p.metadata = nil, nil, nil
	p.Videos.Close()
}
