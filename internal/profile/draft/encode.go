package draft

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
)

// value is a YAML value that is yet to be laid out.
type value struct {
	notes Notes
	// key is set in the members of a mapping. Keys and scalars are quoted already.
	key     string
	scalar  string
	isList  bool
	members []value
}

// encode turns the types of this package into a value. After a field's key, its
// tag can say "alone": if it is the only field that is set, it stands for the
// struct. A pad's index is written even if it is zero.
func encode(v reflect.Value) value {
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			return value{scalar: "null"}
		}
		return encode(v.Elem())
	}
	switch x := v.Interface().(type) {
	case Controls:
		var all value
		for _, c := range x {
			member := encode(reflect.ValueOf(c.Config))
			member.key, member.notes = quote(c.Key), c.Notes
			all.members = append(all.members, member)
		}
		return all
	case fmt.Stringer:
		return value{scalar: quote(x.String())}
	}
	switch v.Kind() {
	case reflect.Struct:
		var all value
		if alone := all.addFields(v); alone && len(all.members) == 1 {
			return value{notes: all.notes, scalar: all.members[0].scalar}
		}
		return all
	case reflect.Slice:
		list := value{isList: true}
		for i := range v.Len() {
			list.members = append(list.members, encode(v.Index(i)))
		}
		return list
	case reflect.String:
		return value{scalar: quote(v.String())}
	}
	return value{scalar: fmt.Sprint(v.Interface())}
}

func (all *value) addFields(v reflect.Value) (alone bool) {
	var keys profile.Keys
	var keysAt int
	for field, f := range v.Fields() {
		key, option, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if !field.IsExported() || f.IsZero() && key != "pad" {
			continue
		}
		switch x := f.Interface().(type) {
		case Notes:
			all.notes = append(all.notes, x...)
		case profile.Keys:
			keys, keysAt = x, len(all.members)
		case Settings:
			all.members = append(all.members, value{key: "kind", scalar: quote(x.Kind())})
			all.addFields(f.Elem().Elem())
		default:
			if field.Anonymous {
				all.addFields(f)
			} else {
				all.members = append(all.members, encodeField(key, f))
				alone = alone || option == "alone"
			}
		}
	}
	for _, key := range slices.Backward(keys) {
		if !slices.ContainsFunc(all.members, func(m value) bool { return m.key == key.Key }) {
			all.members = slices.Insert(all.members, keysAt, encodeValue(key))
		}
	}
	return alone
}

func encodeValue(v profile.Value) value {
	encoded := value{isList: v.IsList}
	if v.Key != "" {
		encoded.key = quote(v.Key)
	}
	if v.Text != nil {
		encoded.scalar = quote(*v.Text)
	} else if v.Members == nil {
		encoded.scalar = "null"
	}
	for _, m := range v.Members {
		encoded.members = append(encoded.members, encodeValue(m))
	}
	return encoded
}

func encodeField(key string, f reflect.Value) value {
	member := encode(f)
	switch {
	case key == "hw_revision", key == "id" && f.Uint() > board.MaxEntityID: // a control's
		member.scalar = fmt.Sprintf("%#x", f.Uint())
	case key == "value" && len(member.members) == 1:
		member = member.members[0]
	}
	member.key = key
	return member
}
