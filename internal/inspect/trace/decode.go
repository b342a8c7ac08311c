package trace

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

// decode returns the argument as the client gave it, and as it got it back.
func decode(r *v4l2.Record, name ControlNamer) (arg, result json.RawMessage) {
	op := v4l2.Lookup(r.Request)
	one := func(m v4l2.Memory, wanted, isResult bool) json.RawMessage {
		if !wanted || m.Arg == nil {
			return nil
		}
		d := decoder{call: m.Call(), name: name, isResult: isResult}
		d.value(view(op.Type, m.Arg))
		return d.out
	}
	return one(r.Before, r.Request.Writes() && r.Request != uapi.MEDIA_IOC_DEVICE_INFO, false), one(r.After, r.Request.Reads(), true)
}

// A decoder writes the structs of the ABI as JSON, with the kernel's names for
// their fields.
type decoder struct {
	out      []byte
	call     *v4l2.Call
	name     ControlNamer
	isResult bool
}

// hexBytes is memory of no known type.
type hexBytes []byte

// maxHex is how much of it is shown.
const maxHex = 256

func (d *decoder) value(v reflect.Value) {
	switch x := v.Interface().(type) {
	case uapi.ControlID:
		d.text(d.controlName(x))
	case uapi.PackedUint64:
		d.out = strconv.AppendUint(d.out, x.Get(), 10)
	case hexBytes:
		d.text(hex.EncodeToString(x[:min(len(x), maxHex)]))
	case string:
		d.text(x)
	case fmt.Stringer:
		d.text(x.String())
	default:
		d.plain(v)
	}
}

func (d *decoder) plain(v reflect.Value) {
	switch {
	case v.CanInt():
		d.out = strconv.AppendInt(d.out, v.Int(), 10)
	case v.CanUint():
		d.out = strconv.AppendUint(d.out, v.Uint(), 10)
	case v.Kind() == reflect.Struct:
		d.object(v)
	case isName(v):
		d.text(v4l2.String(v.Bytes()))
	default:
		d.out = append(d.out, '[')
		for i := range v.Len() {
			d.separate()
			d.value(v.Index(i))
		}
		d.out = append(d.out, ']')
	}
}

func isName(v reflect.Value) bool {
	return v.Kind() == reflect.Array && v.Type().Elem().Kind() == reflect.Uint8
}

func (d *decoder) object(v reflect.Value) {
	d.out = append(d.out, '{')
	for i, key := range keysOf(v.Type()) {
		member := v.Field(i)
		// Names only ever come back. On the way in they hold what the client's stack did.
		if key == "" || !d.isResult && isName(member) {
			continue
		}
		if newKey, meant := d.meaning(v.Addr().Interface(), key); newKey == hidden {
			continue
		} else if newKey != "" {
			key, member = newKey, reflect.Indirect(reflect.ValueOf(meant))
		}
		d.separate()
		d.out = append(append(append(d.out, '"'), key...), '"', ':')
		d.value(member)
	}
	d.out = append(d.out, '}')
}

func (d *decoder) separate() {
	if last := d.out[len(d.out)-1]; last != '{' && last != '[' {
		d.out = append(d.out, ',')
	}
}

func (d *decoder) text(s string) {
	buffer := bytes.NewBuffer(d.out)
	_ = NewEncoder(buffer).Encode(s) // cannot fail for a string
	d.out = bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}

var keys sync.Map // of reflect.Type to []string

// keysOf leaves the keys of padding and of reserved fields empty.
func keysOf(t reflect.Type) []string {
	if known, ok := keys.Load(t); ok {
		return known.([]string)
	}
	list := make([]string, t.NumField())
	for i := range list {
		if f := t.Field(i); f.IsExported() && !strings.HasPrefix(f.Name, "Reserved") {
			list[i] = kernelName(f.Name)
		}
	}
	keys.Store(t, list)
	return list
}

var acronyms = strings.NewReplacer("YCbCr", "Ycbcr", "HDMIVIC", "HdmiVic", "CEA861VIC", "Cea861Vic")

// kernelName makes request_fd of RequestFD.
func kernelName(field string) string {
	var name []rune
	previous := 'A'
	for _, r := range acronyms.Replace(field) {
		if unicode.IsUpper(r) && !unicode.IsUpper(previous) {
			name = append(name, '_')
		}
		name, previous = append(name, unicode.ToLower(r)), r
	}
	return string(name)
}
