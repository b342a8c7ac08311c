package models

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
	"github.com/vsubdev/vsubdev/uapi"
)

func TestProperties(t *testing.T) {
	kinds, succeeded := map[string]bool{}, map[uapi.Request]int{}
	for _, name := range append(profile.Boards(), shapes) {
		steps := 150
		if name == shapes {
			steps = 1000
		}
		for _, e := range load(t, name).Entities {
			if kinds[e.Kind] = true; e.IsSubdev() {
				t.Run(name+"/"+e.Name, func(t *testing.T) { walk(t, e, steps, succeeded) })
			}
		}
	}
	for _, kind := range devices.Kinds() {
		// A forwarded entity has no model: the hardware answers.
		if !kinds[kind.Name] && kind.Name != faultyKind && kind.Name != "forward" {
			t.Errorf("no entity is of kind %s", kind.Name)
		}
	}
	for _, request := range []uapi.Request{
		uapi.VIDIOC_SUBDEV_S_FMT, uapi.VIDIOC_SUBDEV_S_SELECTION, uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL,
		uapi.VIDIOC_SUBDEV_S_ROUTING, uapi.VIDIOC_S_CTRL, uapi.VIDIOC_S_DV_TIMINGS, uapi.VIDIOC_S_STD,
	} {
		if succeeded[request] < 10 {
			t.Errorf("%v succeeded only %d times", request, succeeded[request])
		}
	}
}

// view is an entity as two clients see it.
type view struct {
	Active, Try, OtherTry configuration
	Hardware              hardware
}

func (v *view) of(which uapi.Which) *configuration {
	if which == try {
		return &v.Try
	}
	return &v.Active
}

func walk(t *testing.T, e *board.Entity, steps int, succeeded map[uapi.Request]int) {
	f, other := open(t, e), open(t, e)
	look := func() view {
		pads := len(e.Pads)
		return view{readConfiguration(other, pads, active), readConfiguration(f, pads, try), readConfiguration(other, pads, try), readHardware(other)}
	}
	g := newGenerator(uint64(e.ID), f, e.Model.Pads)
	first := look()
	before := first
	for step := range steps {
		c := g.next()
		call := fmt.Sprintf("step %d, %v %s", step, c.request, c.value())
		same := func(rule string, want, got any) {
			t.Helper()
			if !reflect.DeepEqual(want, got) {
				t.Fatalf("%s: %s:\n%s", call, rule, cmp.Diff(want, got, cmp.Exporter(func(reflect.Type) bool { return true })))
			}
		}
		errno := c.do(f)
		after := look()
		if errno == unix.EIO {
			t.Fatalf("%s: the model panicked", call)
		} else if errno != 0 {
			same("a failed call changed something", before, after)
			continue
		}
		succeeded[c.request]++

		untouched := after
		if *untouched.of(c.which) = *before.of(c.which); c.which == active {
			untouched.Hardware = before.Hardware
		}
		same("the call reached another state", before, untouched)
		if problem := checkChange(e, c, *before.of(c.which), *after.of(c.which)); problem != "" {
			t.Fatalf("%s: %s", call, problem)
		}

		returned := c.value()
		same("the returned value was refused", unix.Errno(0), c.do(f))
		same("the returned value was adjusted", returned, c.value())
		same("the returned value changed something", after, look())
		if step%10 == 0 {
			acceptsItsOwn(t, f, e)
			after = look()
		}
		before = after
	}
	e.Board.Reset()
	if last := look(); !reflect.DeepEqual(first.Active, last.Active) || !reflect.DeepEqual(first.Hardware, last.Hardware) {
		t.Errorf("reset left\n%+v\nand the profile had\n%+v", last, first)
	}
}

// ignoresKeepConfig lists the kinds whose drivers pay no heed to V4L2_SEL_FLAG_KEEP_CONFIG.
var ignoresKeepConfig = map[string]bool{"isi-pipe": true, "rkisp1-isp": true}

func checkChange(e *board.Entity, c change, before, after configuration) string {
	// The driver of this sensor ignores the flag too, and lets a crop reach the edge of its array.
	freeCrop := strings.HasPrefix(e.Name, "ov5693")
	if ignoresKeepConfig[e.Kind] || freeCrop {
		c.keeps = nil
	}
	for key, r := range after.Rects {
		if key.Target != uapi.V4L2_SEL_TGT_CROP && key.Target != uapi.V4L2_SEL_TGT_COMPOSE {
			continue
		}
		// Each bounds target is two above its actual one.
		b, ok := after.Rects[rectKey{key.stream, key.Target + 2}]
		if freeCrop {
			b, ok = after.Rects[rectKey{key.stream, uapi.V4L2_SEL_TGT_NATIVE_SIZE}]
		}
		if r.Width == 0 || r.Height == 0 || ok && (r.Left < b.Left || r.Top < b.Top ||
			int64(r.Left)+int64(r.Width) > int64(b.Left)+int64(b.Width) || int64(r.Top)+int64(r.Height) > int64(b.Top)+int64(b.Height)) {
			return fmt.Sprintf("%+v is %v, and its bounds are %v", key, r, b)
		}
		if c.keeps != nil && (key.Pad != c.at.Pad || key.Target != *c.keeps) && r != before.Rects[key] {
			return fmt.Sprintf("KEEP_CONFIG moved %+v to %v", key, r)
		}
	}
	onPad := c.request == uapi.VIDIOC_SUBDEV_S_FMT || c.request == uapi.VIDIOC_SUBDEV_S_SELECTION
	for at, format := range after.Formats {
		switch changed := format != before.Formats[at]; {
		case changed && c.keeps != nil:
			return fmt.Sprintf("KEEP_CONFIG changed the format of %+v", at)
		// A sensor's sink pads are inside it, and follow its output.
		case changed && onPad && e.Kind != "sensor" && e.Pads[at.Pad].IsSink() && !e.Pads[c.at.Pad].IsSink():
			return fmt.Sprintf("a source pad changed the format of %+v", at)
		case changed && (min(format.Width, format.Height) == 0 || max(format.Width, format.Height) > devices.MaxDimension):
			return fmt.Sprintf("%+v has the format %+v", at, format)
		}
	}
	return ""
}

// acceptsItsOwn sets each ACTIVE format that propagation has produced, to itself.
func acceptsItsOwn(t *testing.T, f *v4l2test.File, e *board.Entity) {
	t.Helper()
	for pad := len(e.Pads) - 1; pad >= 0; pad-- {
		arg := uapi.SubdevFormat{Which: active, Pad: uint32(pad)}
		if v4l2test.Do(f, uapi.VIDIOC_SUBDEV_G_FMT, &arg) != 0 {
			continue
		}
		want := arg
		if e.Kind == "sensor" {
			want.Format.Code = listedOrder(e, arg)
		}
		if errno := v4l2test.Do(f, uapi.VIDIOC_SUBDEV_S_FMT, &arg); errno != 0 || arg != want {
			t.Fatalf("%+v came back as %+v, %v", want, arg, errno)
		}
	}
}

// listedOrder returns the format's code, unless a flip waits for the next format: the
// sensor then lists another Bayer order in its place.
func listedOrder(e *board.Entity, f uapi.SubdevFormat) uapi.BusCode {
	code, listed := f.Format.Code, e.Codes(e.Active(), devices.Stream{Pad: f.Pad})
	for _, order := range []uapi.BusCode{code, code.Flipped(true, false), code.Flipped(false, true), code.Flipped(true, true)} {
		if slices.Contains(listed, order) {
			return order
		}
	}
	return code
}
