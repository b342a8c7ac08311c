package devices

import (
	"image"
	"slices"
	"time"

	"github.com/vsubdev/vsubdev/devices/pixfmt"
)

// Engine is the part of an entity that works on data, as an ISP or a converter
// does. It works in jobs. A job has at most one buffer from each video node that
// streams into or out of the entity, and the node's type gives the buffer's [Role].
//
// An engine that a sub-device feeds is inline: it has a job for each frame of its
// source, whose number it shares with V4L2_EVENT_FRAME_SYNC. It works while one of
// its metadata nodes streams. At other times its image nodes get the frames that
// the entity would give without an Engine.
//
// Any other engine is memory to memory: it is offered a job whenever a buffer is
// queued, a node starts or a job ends. It numbers its jobs from 0, and the formats
// of its nodes are not held against those of its pads.
type Engine struct {
	// NewWorker is called when the first of the engine's nodes starts. The Worker
	// is dropped when the last has stopped, so it is the place for parameters
	// that last from one job to the next.
	NewWorker func() Worker
	// StartsWithAll holds the jobs back, and an inline engine's source too, until
	// every video node streams that enabled links tie to the entity. A frame of
	// that source then goes to all of those nodes, or to none if one has no buffer.
	// Without it the first image node starts the source, and a metadata node starts nothing.
	StartsWithAll bool
	// ParametersReturnFirst gives a parameter buffer back when its job starts, and
	// so without the job's errors. It is for clients that count on seeing it before
	// the last of the others: polling several nodes takes longer here than in a kernel.
	ParametersReturnFirst bool
	// CheckStart, if set, can refuse to let a node start. The buffer has no memory.
	CheckStart func(node *Buffer) error
	// CheckParameters, if set, can refuse a parameter buffer at VIDIOC_QBUF or
	// VIDIOC_PREPARE_BUF. The bytes are a copy, and the job gets that copy.
	CheckParameters func(b *Buffer, nodes NodeLayouts) error
	// NameBlocks, if set, lists for the trace what a parameter buffer sets. It also
	// gets buffers that were refused.
	NameBlocks func(b *Buffer) []string
}

// NodeLayouts returns the format of the video node that is linked to a pad.
type NodeLayouts = func(pad uint32) pixfmt.Layout

// Worker does the jobs of an [Engine], one at a time. A Job and its buffers are
// valid until Run returns.
type Worker interface {
	// Prepare tells whether the job can run with the buffers that it has. If not,
	// they stay queued, and an inline engine loses the frame. Prepare is called
	// under the board's lock, and copies whatever Run needs of the entity's state
	// and controls. Of the buffers, only parameters have their bytes yet.
	Prepare(j *Job) bool
	// Run does the job outside the board's lock, so it must not touch the entity.
	// An error or a panic gives every buffer V4L2_BUF_FLAG_ERROR.
	Run(j *Job) error
}

// Job is one frame's work.
type Job struct {
	// Sequence is the number that all its buffers get.
	Sequence uint32
	// Buffers is in the order of the pads. A pad that feeds several nodes has several.
	Buffers []*Buffer
	// Missing holds the pads on which a node streams that has no buffer queued.
	Missing []uint32
	// Duration is the least time that a memory-to-memory job takes, unless the
	// daemon is unpaced. Prepare may set it.
	Duration time.Duration
}

// At returns the first buffer on a pad, or nil.
func (j *Job) At(pad uint32) *Buffer {
	if i := slices.IndexFunc(j.Buffers, func(b *Buffer) bool { return b.Pad == pad }); i >= 0 {
		return j.Buffers[i]
	}
	return nil
}

// Role is what a buffer is to its job.
type Role uint8

// The roles.
const (
	Input      Role = iota // from a video output node, or the frame that reaches an inline engine
	Parameters             // from a metadata output node
	Output                 // to a video capture node
	Statistics             // to a metadata capture node
)

// Buffer is one buffer of a job. Its memory is the daemon's own, which no client
// can change or take away. What it holds is still a client's, and untrusted.
type Buffer struct {
	Role Role
	// Pad is the engine's pad that the data passes through.
	Pad uint32
	// Layout is the node's format. The frame of an inline engine has the size that
	// its link brings, and where that is raw, a byte or a word to a sample.
	pixfmt.Layout
	// Encoding is that of the node's YUV samples.
	Encoding pixfmt.Encoding
	// Crop is the part of the pad's frame that fills an output of an inline engine,
	// after the crop rectangles of the sub-devices between the pad and the node. It
	// is empty if the pad has no format.
	Crop image.Rectangle
	// Queued counts the buffers that the node has queued, this one among them.
	Queued int

	// Bytes holds the planes back to back. Parameters are cut to bytesused, and
	// statistics start as zeros. Run may cut a capture buffer short to set its
	// bytesused, and must not change an input.
	Bytes []byte
	// BytesUsed is what the client gave for parameters. It can be above the size of
	// the node's format, where Bytes ends.
	BytesUsed uint32
	// Unused, set by Prepare, sends the buffer back with the job but leaves its
	// memory alone. It has no Bytes then.
	Unused bool
	// Failed, set by Prepare or Run, gives this buffer V4L2_BUF_FLAG_ERROR.
	Failed bool
}

// Frame returns an image buffer as the pixel pipeline takes it.
func (b *Buffer) Frame() pixfmt.Frame {
	f := b.Layout.Frame(b.Bytes)
	f.Encoding = b.Encoding
	return f
}
