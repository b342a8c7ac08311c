package profile

import (
	"encoding"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/text/number"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
)

// decode fills the structs that targets point to from a mapping, each of whose
// keys must belong to one of them.
func decode(n *node, targets ...any) error {
	if n.kind != mapping {
		return n.errorf("expected %v, found %v", mapping, n.kind)
	}
	fields := map[string]reflect.Value{}
	for _, target := range targets {
		value := reflect.ValueOf(target).Elem()
		for _, f := range settings(value.Type()) {
			fields[f.Tag.Get("yaml")] = value.FieldByIndex(f.Index)
		}
	}
	for _, e := range n.entries {
		field, ok := fields[fold(e.key)]
		if !ok {
			return e.errorf("unknown key %q%s", e.key, suggest.Hint(e.key, slices.Sorted(maps.Keys(fields))))
		}
		if err := decodeValue(e.value, field); err != nil {
			return err
		}
	}
	return nil
}

// settings lists the fields of a struct that a profile can set, with those of
// the structs that it embeds.
func settings(t reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return f.Tag.Get("yaml") == "" })
}

func decodeValue(n *node, v reflect.Value) error {
	if v.Type() == reflect.TypeFor[*node]() {
		v.Set(reflect.ValueOf(n))
		return nil
	}
	if n.kind == null {
		return nil
	}
	// A struct can have a short form as text besides its keys.
	text, isText := v.Addr().Interface().(encoding.TextUnmarshaler)
	switch {
	case v.Kind() == reflect.Struct && (!isText || n.kind == mapping && len(settings(v.Type())) > 0):
		return decode(n, v.Addr().Interface())
	case isText:
		return decodeText(n, text)
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return decodeValue(n, v.Elem())
	case v.Kind() == reflect.Slice:
		return decodeList(n, v)
	case v.Kind() == reflect.Map:
		return decodeMap(n, v)
	case n.kind != scalar:
		return n.errorf("expected %v, found %v", scalar, n.kind)
	}
	if err := decodeScalar(n, v); err != nil {
		return n.errorf("%v", err)
	}
	return nil
}

// decodeText joins a list with commas, which is how sets of flags are written.
func decodeText(n *node, into encoding.TextUnmarshaler) error {
	words := []string{n.text}
	if n.kind != scalar {
		words = nil
		for _, item := range n.items {
			words = append(words, item.text)
		}
		if n.kind == mapping || slices.ContainsFunc(n.items, func(item *node) bool { return item.kind != scalar }) {
			return n.errorf("expected %v, found %v", scalar, n.kind)
		}
	}
	if err := into.UnmarshalText([]byte(strings.Join(words, ","))); err != nil {
		return n.errorf("%v", err)
	}
	return nil
}

// decodeList takes a lone value for a list of one.
func decodeList(n *node, v reflect.Value) error {
	items := n.items
	if n.kind != sequence {
		items = []*node{n}
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if item.kind == null && v.Type().Elem().Kind() != reflect.String {
			return item.errorf("this item of the list is empty")
		}
		if err := decodeValue(item, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func decodeMap(n *node, v reflect.Value) error {
	if n.kind != mapping {
		return n.errorf("expected %v, found %v", mapping, n.kind)
	}
	v.Set(reflect.MakeMap(v.Type()))
	for _, e := range n.entries {
		element := reflect.New(v.Type().Elem()).Elem()
		if err := decodeValue(e.value, element); err != nil {
			return err
		}
		v.SetMapIndex(reflect.ValueOf(e.key).Convert(v.Type().Key()), element)
	}
	return nil
}

var truthWords = []string{"false", "true", "no", "yes", "off", "on"}

func decodeScalar(n *node, v reflect.Value) error {
	switch {
	case v.Type() == reflect.TypeFor[devices.Path]():
		v.SetString(n.resolve(n.text))
	case v.Kind() == reflect.String:
		v.SetString(n.text)
	case v.Kind() == reflect.Bool:
		word := slices.Index(truthWords, strings.ToLower(n.text))
		if word < 0 {
			return fmt.Errorf("%q is neither true nor false", n.text)
		}
		v.SetBool(word%2 == 1)
	case v.CanFloat():
		f, err := strconv.ParseFloat(n.text, 64)
		if err != nil || f-f != 0 {
			return fmt.Errorf("%q is not a number", n.text)
		}
		v.SetFloat(f)
	case v.CanInt() || v.CanUint():
		return decodeInteger(n.text, v)
	default:
		return fmt.Errorf("the model has a setting of type %v, which profiles cannot hold", v.Type())
	}
	return nil
}

// resolve makes a relative path start at the folder of the file.
func (p Position) resolve(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(p.File), path)
}

func decodeInteger(text string, v reflect.Value) error {
	switch n, err := number.Parse(text); {
	case err != nil:
		return err
	case v.CanInt() && n.IsInt64() && !v.OverflowInt(n.Int64()):
		v.SetInt(n.Int64())
	case v.CanUint() && n.IsUint64() && !v.OverflowUint(n.Uint64()):
		v.SetUint(n.Uint64())
	default:
		return fmt.Errorf("%s is out of range for this setting", text)
	}
	return nil
}
