package v4l2

import (
	"reflect"
	"slices"

	"github.com/vsubdev/vsubdev/uapi"
)

// A model32 is how a 32-bit compiler lays out a struct.
type model32 struct {
	align64  int // the alignment of a 64-bit field
	timeSize int // of time_t
}

// align64 is, for each GOARCH, that of its 32-bit clients: i386 and ARM EABI.
var align64 = map[string]int{"amd64": 4, "arm64": 8}

// pointers names the fields that C declares as a pointer or a long, and the
// unions that owe their alignment to one. Newer structs use __u64 for addresses.
var pointers = map[reflect.Type][]string{
	reflect.TypeFor[uapi.Buffer]():         {"M"},
	reflect.TypeFor[uapi.Plane]():          {"M"},
	reflect.TypeFor[uapi.Format]():         {"Fmt"},
	reflect.TypeFor[uapi.EDID]():           {"EDID"},
	reflect.TypeFor[uapi.ExtControls]():    {"Controls"},
	reflect.TypeFor[uapi.MediaLinksEnum](): {"Pads", "Links"},
}

// A layout32 says where a 32-bit client keeps the fields of a native struct.
type layout32 struct {
	size, align int
	nativeSize  int
	fields      []field32
}

// A field32 is the low size bytes of a native field; both machines are little-endian.
type field32 struct{ native, offset, size int }

func (m model32) layoutOf(t reflect.Type) layout32 {
	if t.Kind() != reflect.Struct {
		return plain(t, int(t.Size()), min(t.Align(), m.align64))
	}
	l := layout32{align: 1, nativeSize: int(t.Size())}
	for f := range t.Fields() {
		if f.Name == "_" && f.Type.Size() == 4 && t.Align() == 8 {
			continue // native padding; any other blank is the rest of a union
		}
		member := m.member(t, f)
		l.size, l.align = roundUp(l.size, member.align), max(l.align, member.align)
		for _, inner := range member.fields {
			l.fields = append(l.fields, field32{int(f.Offset) + inner.native, l.size + inner.offset, inner.size})
		}
		l.size += member.size
	}
	l.size = roundUp(l.size, l.align)
	return l
}

func (m model32) member(of reflect.Type, f reflect.StructField) layout32 {
	switch pointer := slices.Contains(pointers[of], f.Name); {
	case pointer && f.Type.Kind() == reflect.Array:
		return plain(f.Type, int(f.Type.Size()), 4)
	case pointer:
		return plain(f.Type, 4, 4)
	case of == reflect.TypeFor[uapi.Timeval](), of == reflect.TypeFor[uapi.Timespec]():
		return plain(f.Type, m.timeSize, min(m.timeSize, m.align64))
	}
	return m.layoutOf(f.Type)
}

func plain(t reflect.Type, size, align int) layout32 {
	return layout32{size: size, align: align, nativeSize: int(t.Size()), fields: []field32{{size: size}}}
}

func roundUp(size, align int) int { return (size + align - 1) / align * align }

// widen fills zeroed native structs from the client's.
func (l *layout32) widen(native, client []byte) {
	for ; len(client) > 0; native, client = native[l.nativeSize:], client[l.size:] {
		for _, f := range l.fields {
			copy(native[f.native:], client[f.offset:][:f.size])
		}
	}
}

// narrow is the reverse of widen.
func (l *layout32) narrow(client, native []byte) {
	for ; len(client) > 0; native, client = native[l.nativeSize:], client[l.size:] {
		for _, f := range l.fields {
			copy(client[f.offset:][:f.size], native[f.native:])
		}
	}
}
