package differential

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"

	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// A field is a named range of a region's bytes.
type field struct {
	name       string
	start, end int
	kind       reflect.Type
}

var bytesType = reflect.TypeFor[[]byte]()

// elementTypes has the types of nested arrays.
var elementTypes = []reflect.Type{
	reflect.TypeFor[uapi.MediaPadDesc](), reflect.TypeFor[uapi.MediaLinkDesc](),
	reflect.TypeFor[uapi.MediaV2Entity](), reflect.TypeFor[uapi.MediaV2Interface](),
	reflect.TypeFor[uapi.MediaV2Pad](), reflect.TypeFor[uapi.MediaV2Link](),
	reflect.TypeFor[uapi.ExtControl](), reflect.TypeFor[uapi.SubdevRoute](), reflect.TypeFor[uapi.Plane](),
}

// unions has the member of each union that vimc uses.
var unions = map[reflect.Type]reflect.Type{
	reflect.TypeOf(uapi.Format{}.Fmt): reflect.TypeFor[uapi.PixFormat](),
	reflect.TypeOf(uapi.Event{}.U):    reflect.TypeFor[uapi.EventCtrl](),
}

// fieldsOf names every byte of the nth region of a call.
func fieldsOf(c *tape.Call, n int) []field {
	region := c.Memory[n]
	end := len(region.Data) - tape.Margin
	fields := []field{{region.Name + "(the memory before it)", 0, tape.Margin, bytesType}}
	if op := v4l2.Lookup(c.Request); n == 0 && op != nil && op.Type != nil {
		fields = appendFields(fields, "", op.Type, tape.Margin)
	}
	for _, t := range elementTypes {
		for at := tape.Margin; n > 0 && t.Name() == region.Type && at < end; at += int(t.Size()) {
			fields = appendFields(fields, fmt.Sprintf("%s[%d]", region.Name, (at-tape.Margin)/int(t.Size())), t, at)
		}
	}
	if len(fields) == 1 {
		fields = append(fields, field{region.Name + "(bytes)", tape.Margin, end, bytesType})
	}
	return append(fields, field{region.Name + "(the memory after it)", end, len(region.Data), bytesType})
}

// appendFields relies on the explicit padding of package uapi.
func appendFields(fields []field, name string, t reflect.Type, at int) []field {
	if member := unions[t]; member != nil {
		rest := field{name + "(the rest)", at + int(member.Size()), at + int(t.Size()), bytesType}
		return append(appendFields(fields, name, member, at), rest)
	}
	if t.Kind() != reflect.Struct {
		return append(fields, field{name, at, at + int(t.Size()), t})
	}
	for f := range t.Fields() {
		fields = appendFields(fields, strings.TrimPrefix(name+"."+f.Name, "."), f.Type, at+int(f.Offset))
	}
	return fields
}

func (f field) of(data []byte) value { return value{data[f.start:f.end], f.kind} }

// A value is the bytes of a field.
type value struct {
	bytes []byte
	kind  reflect.Type
}

func valueOf(n uint64) value {
	return value{binary.NativeEndian.AppendUint64(nil, n), reflect.TypeFor[uint64]()}
}

func (v value) number() uint64 {
	var word [8]byte
	copy(word[:], v.bytes)
	return binary.NativeEndian.Uint64(word[:])
}

func (v value) isZero() bool { return len(bytes.Trim(v.bytes, "\x00")) == 0 }

func (v value) String() string {
	const longest = 48
	switch text := bytes.TrimRight(v.bytes, "\x00"); {
	case v.isZero():
		return "0"
	case v.kind.Kind() != reflect.Array && v.kind.Kind() != reflect.Slice:
		if n := v.number(); n < 1<<13 {
			return fmt.Sprint(n)
		}
		return fmt.Sprintf("%#x", v.number())
	case !bytes.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }):
		return fmt.Sprintf("%q", text)
	}
	return fmt.Sprintf("%.*x", longest, v.bytes)
}
