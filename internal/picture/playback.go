package picture

import (
	"sync"
	"time"

	"github.com/vsubdev/vsubdev/internal/picture/footage"
)

// Playback plays the videos among the scenes of one stream, by that stream's clock.
type Playback struct {
	// Unpaced is set for a stream that has to be the same every time.
	Unpaced bool

	mu     sync.Mutex
	closed bool
	// start is that of the frame with this sequence number.
	start    footage.Moment
	sequence uint32
	begun    bool
	videos   map[*Scene]*playing
}

type playing struct {
	footage.Player
	since footage.Moment
	still *Scene
	shown bool
}

// Show replaces each video in the layers of a frame by its picture at that time.
func (p *Playback) Show(layers []Layer, sequence uint32, period time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	passed := sequence - p.sequence
	p.start = footage.Moment{Frame: p.start.Frame + uint64(passed), Time: p.start.Time + time.Duration(passed)*period}
	for i := range layers {
		if view := &layers[i].View; view.Scene != nil && view.Scene.play != nil && !p.closed {
			view.Scene = p.video(view.Scene).at(p.start, period)
		}
	}
	for scene, v := range p.videos {
		if !v.shown {
			v.Close()
			delete(p.videos, scene)
		}
		v.shown = false
	}
	p.sequence, p.begun = sequence, true
}

func (p *Playback) video(scene *Scene) *playing {
	if p.videos == nil {
		p.videos = map[*Scene]*playing{}
	}
	if p.videos[scene] == nil {
		p.videos[scene] = &playing{Player: scene.play(p.Unpaced), still: scene}
		// A video that is there from the first frame on started with the sensor, which
		// may have been feeding another node since.
		if p.begun {
			p.videos[scene].since = p.start
		}
	}
	return p.videos[scene]
}

// at looks at the middle of the frame, so that rounding cannot part two equal rates.
func (v *playing) at(start footage.Moment, period time.Duration) *Scene {
	v.shown = true
	if photo := v.At(footage.Moment{Frame: start.Frame - v.since.Frame, Time: start.Time - v.since.Time + period/2}); photo != nil {
		v.still = &Scene{photo: photo}
	}
	return v.still
}

// Close ends the videos for good. It waits for a Show that is under way.
func (p *Playback) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, v := range p.videos {
		v.Close()
	}
	p.videos, p.closed = nil, true
}
