package video

import (
	"image"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	output     = uapi.V4L2_BUF_TYPE_VIDEO_OUTPUT
	parameters = uapi.V4L2_BUF_TYPE_META_OUTPUT
	statistics = uapi.V4L2_BUF_TYPE_META_CAPTURE
	mmap       = uapi.V4L2_MEMORY_MMAP
)

func (*client) Detach() {}

// worker takes a job that misses no buffer, and gives it to run.
type worker struct{ run func(*devices.Job) }

func (*worker) Prepare(j *devices.Job) bool { return len(j.Missing) == 0 }

func (w *worker) Run(j *devices.Job) error {
	w.run(j)
	return nil
}

func init() {
	const sink, source = uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE
	devices.Register("isp", func(_ devices.Entity, c *struct {
		All bool `yaml:"all"`
	},
	) (*devices.Model, error) {
		rules := &devices.FormatRules{Format: devices.Format{Width: 32, Height: 24, Code: uapi.MEDIA_BUS_FMT_SRGGB10_1X10, Field: uapi.V4L2_FIELD_NONE}}
		return &devices.Model{
			Pads: []uapi.PadFlags{sink, sink, source, source}, Formats: fixed{rules},
			Engine: &devices.Engine{StartsWithAll: c.All, NewWorker: func() devices.Worker { return &worker{func(*devices.Job) {}} }},
		}, nil
	})
	// The converter cuts its result to as many bytes as its control says.
	devices.Register("converter", func(e devices.Entity, _ *struct{}) (*devices.Model, error) {
		grey, _ := pixfmt.Lookup(uapi.V4L2_PIX_FMT_GREY)
		rules := &devices.VideoRules{}
		side := func(kind uapi.BufType) *devices.Video {
			return &devices.Video{Type: kind, Offers: []devices.Offer{{Format: grey}}, Formats: rules}
		}
		v := side(output)
		v.Capture = side(capture)
		length := e.AddControl(devices.ControlSpec{ID: uapi.V4L2_CID_GAIN, Range: devices.Range{Max: 99, Default: 9}})
		return &devices.Model{Function: uapi.MEDIA_ENT_F_IO_V4L, Video: v, Engine: &devices.Engine{NewWorker: func() devices.Worker {
			n := length.Value()
			return &worker{func(j *devices.Job) { j.At(1).Bytes = j.At(1).Bytes[:n] }}
		}}}, rules.Complete()
	})
}

type fixed struct{ *devices.FormatRules }

func (f fixed) InitState(s *devices.State) {
	for _, stream := range s.Streams() {
		stream.Format = uapi.MbusFramefmt(f.Format)
	}
}

func (fixed) SetFormat(*devices.State, devices.Stream, uapi.MbusFramefmt) error { return nil }

// nodes opens the video nodes of a board by name.
type nodes struct {
	*Group
	t *testing.T
}

func newNodes(t *testing.T, text string, options Options) nodes {
	t.Helper()
	p, err := profile.Parse("board", "version: 1\n"+text)
	if err != nil {
		t.Fatal(err)
	}
	options.Abilities.Mmap = true
	g := NewGroup(p.Board, options)
	for _, e := range p.Board.Entities {
		if e.Video != nil {
			g.Add(e)
		}
	}
	return nodes{g, t}
}

func (n nodes) open(name string) *client {
	for _, node := range n.nodes {
		if node.entity.Name == name {
			return (&rig{node: node}).open(n.t)
		}
	}
	n.t.Fatalf("there is no node %q", name)
	return nil
}

// side is one queue of an open file.
type side struct {
	*client
	kind uapi.BufType
}

func (c *client) side(kind uapi.BufType) side {
	call(c, 0, uapi.VIDIOC_REQBUFS, uapi.Requestbuffers{Count: 4, Type: kind, Memory: mmap})
	return side{c, kind}
}

func (s side) put(want unix.Errno, index uint32) side {
	s.t.Helper()
	call(s.client, want, uapi.VIDIOC_QBUF, uapi.Buffer{Index: index, Type: s.kind, Memory: mmap})
	return s
}

func (s side) on(want unix.Errno) side {
	s.t.Helper()
	call(s.client, want, uapi.VIDIOC_STREAMON, s.kind)
	return s
}

func (s side) take() uapi.Buffer {
	s.t.Helper()
	return call(s.client, 0, uapi.VIDIOC_DQBUF, uapi.Buffer{Type: s.kind})
}

func inlineBoard(t *testing.T, settings string, options Options, run func(*devices.Job)) nodes {
	n := newNodes(t, `entities:
  - {name: Sensor, `+fastSensor+`}
  - {name: ISP, kind: isp, `+settings+`}
  - name: Resizer
    kind: processor
    format: SRGGB10_1X10/32x24
    pads: [{flags: sink, crop: true}, source]
    state: {pads: [{pad: 0, crop: "(8,4)/16x12"}, {pad: 1, format: SRGGB10_1X10/8x6}]}
  - {name: Image, kind: capture}
  - {name: Parameters, kind: capture, metadata: true, pads: [source], formats: [{fourcc: PARM, size: 8}]}
  - {name: Statistics, kind: capture, metadata: true, formats: [{fourcc: STAT, size: 16}]}
links:
  - {from: Sensor, to: "ISP:1"}
  - {from: Parameters, to: "ISP:0"}
  - {from: "ISP:2", to: Resizer}
  - {from: Resizer, to: Image}
  - {from: "ISP:3", to: Statistics}`, options)
	n.board.Entities[1].Model.Engine.NewWorker = func() devices.Worker { return &worker{run} }
	return n
}

func TestAnInlineJobHasEveryBuffer(t *testing.T) {
	for _, unpaced := range []bool{false, true} {
		var got []devices.Buffer
		n := inlineBoard(t, "", Options{Unpaced: unpaced}, func(j *devices.Job) {
			for _, b := range j.Buffers {
				got = append(got, *b)
			}
		})
		p, s := n.open("Parameters").side(parameters).put(0, 0).on(0), n.open("Statistics").side(statistics).put(0, 0).on(0)
		if len(n.clocks) != 0 {
			t.Error("a metadata node has started the source")
		}
		frame := n.open("Image").side(capture).put(0, 0).on(0).take()
		for _, b := range []uapi.Buffer{p.take(), s.take()} {
			if b.Sequence != frame.Sequence || b.Timestamp != frame.Timestamp {
				t.Errorf("%+v does not belong to %+v", b, frame)
			}
		}
		for i, want := range []struct {
			role devices.Role
			size int
		}{{devices.Parameters, 8}, {devices.Input, 32 * 24 * 2}, {devices.Output, 8 * 6 * 2}, {devices.Statistics, 16}} {
			if b := got[i]; b.Pad != uint32(i) || b.Role != want.role || len(b.Bytes) != want.size {
				t.Errorf("buffer %d is on pad %d, with the role %d and %d bytes", i, b.Pad, b.Role, len(b.Bytes))
			}
		}
		if want := image.Rect(8, 4, 24, 16); got[2].Crop != want {
			t.Errorf("the output shows %v, want %v", got[2].Crop, want)
		}
	}
}

func TestAnInlineEngineRestsWithoutMetadata(t *testing.T) {
	n := inlineBoard(t, "", Options{}, func(*devices.Job) { t.Error("there was a job") })
	if b := n.open("Image").side(capture).put(0, 0).on(0).take(); b.Bytesused == 0 {
		t.Errorf("the frame is %+v", b)
	}
}

func TestTheSourceWaitsForAllNodes(t *testing.T) {
	n := inlineBoard(t, "all: true", Options{}, func(*devices.Job) {})
	frames := n.open("Image").side(capture).put(0, 0).on(0)
	n.open("Statistics").side(statistics).put(0, 0).on(0)
	// By the time that a free source has made some frames, this one would have too.
	free := newRig(t, fastSensor, Options{}).open(t)
	for free.start(0, 4); free.dequeue(0).Sequence < 3; {
	}
	n.open("Parameters").side(parameters).put(0, 0).on(0)
	if b := frames.take(); b.Sequence != 0 {
		t.Errorf("the first frame is number %d", b.Sequence)
	}
}

func TestAPanicFailsOneJob(t *testing.T) {
	jobs := 0
	n := inlineBoard(t, "", Options{}, func(*devices.Job) {
		if jobs++; jobs == 1 {
			panic("a fault in the model")
		}
	})
	n.open("Statistics").side(statistics).put(0, 0).put(0, 1).on(0)
	frames := n.open("Image").side(capture).put(0, 0).put(0, 1).on(0)
	if first, second := frames.take().Flags, frames.take().Flags; first&uapi.V4L2_BUF_FLAG_ERROR == 0 || second&uapi.V4L2_BUF_FLAG_ERROR != 0 {
		t.Errorf("the flags are %v and %v", first, second)
	}
}

func TestEachOpenFileHasItsOwnQueues(t *testing.T) {
	n := newNodes(t, "entities: [{name: Converter, kind: converter}]", Options{})
	a, b := n.open("Converter"), n.open("Converter")
	call(a, 0, uapi.VIDIOC_S_CTRL, uapi.Control{ID: uapi.V4L2_CID_GAIN, Value: 5})
	for c, length := range map[*client]uint32{a: 5, b: 9} {
		in, out := c.side(output).on(0), c.side(capture).put(0, 0).on(0)
		given := uapi.Buffer{
			Type: output, Memory: mmap, Timestamp: uapi.Timeval{Sec: int64(length)},
			Flags: uapi.V4L2_BUF_FLAG_KEYFRAME | uapi.V4L2_BUF_FLAG_TIMECODE, Timecode: uapi.Timecode{Frames: 7},
		}
		call(c, 0, uapi.VIDIOC_QBUF, given)
		want := given.Flags | uapi.V4L2_BUF_FLAG_TIMESTAMP_COPY
		if got := out.take(); got.Bytesused != length || got.Timestamp != given.Timestamp || got.Flags != want || got.Timecode != given.Timecode {
			t.Errorf("the result is %+v", got)
		}
		if got := in.take(); got.Bytesused != 640*480 || got.Timestamp != given.Timestamp || got.Flags != want {
			t.Errorf("the input comes back as %+v", got)
		}
	}
	call(a, unix.ENOTTY, uapi.VIDIOC_G_OUTPUT, uint32(0))
}

func TestQueueRules(t *testing.T) {
	board := func(settings string) nodes {
		return newNodes(t, `entities:
  - {name: Sensor, `+fastSensor+`}
  - {name: Right, kind: capture, `+settings+`}
  - {name: Wrong, kind: capture, format: SRGGB10/8x8, `+settings+`}
links: [{from: Sensor, to: Right}, {from: Sensor, to: Wrong}]`, Options{})
	}
	board("node_mismatch_errno: EINVAL").open("Wrong").side(capture).on(unix.EINVAL)
	board("").open("Right").side(capture).on(unix.EPIPE)
	board("own_format_only: true").open("Right").side(capture).on(0)
	board("own_format_only: true").open("Wrong").side(capture).on(unix.EPIPE)
	board("min_queued_buffers: 2").open("Wrong").side(capture).on(0).put(0, 0).put(unix.EPIPE, 1).put(unix.EPIPE, 1)
	board("min_queued_buffers: 2, own_format_only: true").open("Right").side(capture).on(0).put(0, 0).put(0, 1).take()

	request := uapi.Requestbuffers{Count: 1, Type: capture, Memory: uapi.V4L2_MEMORY_USERPTR}
	call(board("userptr: false").open("Right"), unix.EINVAL, uapi.VIDIOC_REQBUFS, request)
	for settings, want := range map[string]uint32{"": 2, "min_buffers: 1": 1, "min_queued_buffers: 3": 4} {
		if got := call(board(settings).open("Right"), 0, uapi.VIDIOC_REQBUFS, request).Count; got != want {
			t.Errorf("with %q, REQBUFS makes %d buffers, want %d", settings, got, want)
		}
	}
}
