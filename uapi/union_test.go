package uapi

import (
	"bytes"
	"encoding/binary"
	"testing"
)

// holds checks that v, as an ioctl argument, is zero but for want at offset.
func holds[T any](t *testing.T, offset int, want []byte, set func(v *T)) T {
	t.Helper()
	var v T
	set(&v)
	got, err := binary.Append(nil, binary.LittleEndian, v)
	if err != nil {
		t.Fatal(err)
	}
	whole := make([]byte, len(got))
	copy(whole[offset:], want)
	if !bytes.Equal(got, whole) {
		t.Errorf("%T is %x, want %x", v, got, whole)
	}
	return v
}

func TestUnionMembers(t *testing.T) {
	const wide = 0x0807060504030201
	wideBytes := []byte{1, 2, 3, 4, 5, 6, 7, 8}
	minusTwo := []byte{0xfe, 0xff, 0xff, 0xff}

	if c := holds(t, 12, minusTwo, func(c *ExtControl) { c.SetValue(-2) }); c.Value() != -2 {
		t.Errorf("Value = %d", c.Value())
	}
	if c := holds(t, 12, wideBytes, func(c *ExtControl) { c.SetValue64(wide) }); c.Value64() != wide || c.Ptr() != wide {
		t.Errorf("Value64 = %#x, Ptr = %#x", c.Value64(), c.Ptr())
	}
	if q := holds(t, 8, wideBytes, func(q *Querymenu) { q.SetValue(wide) }); q.Value() != wide {
		t.Errorf("Value = %#x", q.Value())
	}
	if b := holds(t, 64, minusTwo, func(b *Buffer) { b.SetFD(-2) }); b.FD() != -2 {
		t.Errorf("FD = %d", b.FD())
	}
	holds(t, 8, []byte{7}, func(p *Plane) { p.SetMemOffset(7) })
	holds(t, 16, minusTwo, func(e *Event) { e.Ctrl().SetValue(-2) })
	holds(t, 71, []byte{7}, func(e *Event) { e.Data()[63] = 7 })
	holds(t, 12, []byte{7}, func(f *Format) { f.Pix().Height = 7 })
	holds(t, 188, []byte{7}, func(f *Format) { f.PixMp().NumPlanes = 7 })
	holds(t, 16, []byte{7}, func(f *Frmsizeenum) { f.Discrete().Height = 7 })
	holds(t, 12, []byte{7}, func(p *Streamparm) { p.Capture().Timeperframe.Numerator = 7 })
	holds(t, 20, wideBytes, func(d *DVTimings) { d.BT.Pixelclock.Set(wide) })
}
