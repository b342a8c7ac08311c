package main

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// plan is the flags of a recording.
type plan struct {
	seed        uint64
	calls       int
	video, mmap bool
	// sensor keeps to the calls that a sensor's driver decides, and avoid names kinds to leave out.
	sensor bool
	avoid  []string
	// routing keeps to the calls that carry a stream.
	routing bool
}

// recorder makes calls up, and plays and records each.
type recorder struct {
	plan
	dice
	*device
	player *tape.Player
	put    func(*tape.Step) error
	made   int
	err    error

	files []*file
	// memory is that of the call being made up.
	memory []tape.Region
	// careful makes calls valid, to reach a state that chance would seldom find.
	careful bool
	// streams allows buffers, and keeps the active formats cheap to draw.
	streams bool
}

type file struct {
	*node
	id int
}

const (
	// episodeLength is the number of calls after which every file is closed.
	episodeLength = 500
	maxFiles      = 16
)

func record(player *tape.Player, p plan, put func(*tape.Step) error) error {
	d, err := survey(player)
	if err != nil {
		return err
	}
	r := &recorder{plan: p, dice: dice{rand.New(rand.NewPCG(p.seed, 0))}, device: d, player: player, put: put}
	for episode := 0; r.made < r.calls && r.err == nil; episode++ {
		if r.streams = r.video && episode%3 == 2; r.sensor {
			r.sensorEpisode()
		} else if r.routing {
			r.routingEpisode()
		} else {
			r.episode()
		}
	}
	return r.err
}

// episode keeps to a few nodes, so that their files see each other's changes.
func (r *recorder) episode() {
	nodes := slices.DeleteFunc(slices.Clone(r.nodes), func(n *node) bool { return n.Class == tape.Video && !r.video })
	focus := []*node{pick(r.dice, nodes...), pick(r.dice, nodes...), pick(r.dice, nodes...)}
	if r.streams {
		focus = r.prepareStreams()
	}
	for end := r.made + episodeLength; r.made < end && r.err == nil; {
		n := pick(r.dice, focus...)
		if r.chance(20) {
			n = pick(r.dice, nodes...)
		}
		f := r.fileOf(n)
		if r.chance(8) {
			r.choose(anyNodeCalls).do(r, f)
		} else {
			r.choose(r.callsOf(n)).do(r, f)
		}
	}
	r.closeAll()
}

func (r *recorder) closeAll() {
	for len(r.files) > 0 {
		r.close(r.files[0])
	}
	r.play(tape.Call{Kind: tape.CloseExports})
}

func (r *recorder) callsOf(n *node) []choice {
	switch {
	case n.Class == tape.Media:
		return mediaCalls
	case len(n.controls) > 0 && (len(n.pads) == 0 && r.chance(80) || r.chance(50)), r.chance(4):
		return controlCalls
	case n.crops && r.chance(50), n.Class == tape.Subdev && r.chance(6):
		return selectionCalls
	case n.Class == tape.Subdev:
		return subdevCalls
	case r.streams && r.chance(85):
		return queueCalls
	}
	return videoCalls
}

// fileOf returns an open file of a node. A stream needs the same one often.
func (r *recorder) fileOf(n *node) *file {
	open := slices.DeleteFunc(slices.Clone(r.files), func(f *file) bool { return f.node != n })
	switch {
	case len(open) == 0:
		return r.open(n)
	case r.careful || n.Class == tape.Video && r.chance(75):
		return open[0]
	}
	return pick(r.dice, open...)
}

func (r *recorder) open(n *node) *file {
	if len(r.files) == maxFiles {
		r.close(pick(r.dice, r.files...))
	}
	f := &file{node: n, id: r.made + 1}
	r.files = append(r.files, f)
	r.call(f, tape.Open, 0)
	return f
}

func (r *recorder) close(f *file) {
	r.files = slices.DeleteFunc(r.files, func(other *file) bool { return other == f })
	r.call(f, tape.Close, 0)
}

func (r *recorder) call(f *file, kind tape.Kind, argument uint64) {
	r.play(tape.Call{Kind: kind, Node: f.Node, File: f.id, Argument: argument})
}

func (r *recorder) play(c tape.Call) *tape.Step {
	step := &tape.Step{Call: c}
	if r.made++; r.err == nil {
		step.Answer, r.err = r.player.Play(&step.Call)
		r.err = errors.Join(r.err, r.put(step))
	}
	return step
}

// lay adds count elements to the memory of the call, zeroed or full of garbage,
// and returns them and a pointer for the call to use, which may be a bad one.
func lay[T any](r *recorder, name string, count int) ([]T, uint64) {
	region := tape.Region{Name: name, Type: reflect.TypeFor[T]().Name()}
	if n := len(r.memory); n > 0 {
		region.Offset = (r.memory[n-1].Offset + len(r.memory[n-1].Data) + 7) &^ 7
	}
	region.Data = make([]byte, count*int(reflect.TypeFor[T]().Size())+2*tape.Margin)
	r.garbage(region.Data)
	elements := tape.View[T](region.Data)
	if r.careful || r.chance(50) {
		clear(elements)
	}
	r.memory = append(r.memory, region)

	offset := uint64(region.Offset + tape.Margin)
	if badness := min(len(r.memory), 2); !r.careful && !r.sensor && r.chance(2*badness) {
		const kernelSpace = 0xffff_8880_0000_0000
		return elements, pick(r.dice, 0, tape.Unmapped, tape.ReadOnly+offset, kernelSpace, ^uint64(3))
	}
	return elements, tape.Arena + offset
}

// room returns how many elements to lay for a count: one, if the kernel refuses
// the count before it looks at any.
func room(count, limit uint32) int {
	if count > limit {
		return 1
	}
	return int(count)
}

// ioctl makes a call whose argument fill, which may be nil, has made up. It
// returns the argument as the call left it, and whether that succeeded.
func ioctl[T any](r *recorder, f *file, request uapi.Request, fill func(*T)) (T, bool) {
	arg, pointer := lay[T](r, "", 1)
	if fill != nil {
		fill(&arg[0])
	}
	step := r.send(f, request, pointer)
	return tape.View[T](step.After(0))[0], step.Answer.Errno == 0
}

func (r *recorder) send(f *file, request uapi.Request, argument uint64) *tape.Step {
	c := tape.Call{Kind: tape.Ioctl, Node: f.Node, File: f.id, Request: request, Argument: argument, Memory: r.memory}
	r.memory = nil
	return r.play(c)
}

// asks returns a choice of requests that have the same argument.
func asks[T any](weight int, fill func(*recorder, *file, *T), requests ...uapi.Request) choice {
	return choice{weight, func(r *recorder, f *file) {
		ioctl(r, f, pick(r.dice, requests...), func(a *T) {
			if fill != nil {
				fill(r, f, a)
			}
		})
	}}
}

func addressOf[T any](p *T) uint64 { return uint64(uintptr(unsafe.Pointer(p))) }

var anyNodeCalls = []choice{
	{3, func(r *recorder, f *file) { r.open(f.node) }},
	{1, (*recorder).close},
	{6, (*recorder).poll},
	{1, func(r *recorder, f *file) { r.call(f, tape.Read, 64) }},
	{8, (*recorder).stray},
}

func (r *recorder) poll(f *file) {
	const all = unix.POLLIN | unix.POLLPRI | unix.POLLOUT | unix.EPOLLRDNORM | unix.EPOLLWRNORM
	r.call(f, tape.Poll, pick[uint64](r.dice, unix.POLLIN, unix.POLLPRI, all, all&r.Uint64()))
}

// costly holds the requests that garbage could make allocate gigabytes, or set
// an active format that later calls must not meet.
var costly = map[tape.Class][]uapi.Request{
	tape.Subdev: {uapi.VIDIOC_SUBDEV_S_FMT},
	tape.Video:  {uapi.VIDIOC_S_FMT, uapi.VIDIOC_REQBUFS, uapi.VIDIOC_CREATE_BUFS},
}

// stray sends any named request, or one with another size, direction or number.
func (r *recorder) stray(f *file) {
	request := pick(r.dice, r.requests...)
	switch r.IntN(8) {
	case 0:
		request ^= pick[uapi.Request](r.dice, 1, 4, 8, 128, 1<<13) << sizeShift
	case 1:
		request ^= uapi.Request(1+r.IntN(3)) << directionShift
	case 2:
		request ^= uapi.Request(r.IntN(256))
	}
	if !slices.Contains(costly[f.Class], request) {
		_, pointer := lay[byte](r, "", request.Size())
		r.send(f, request, pointer)
	}
}
