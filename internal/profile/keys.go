package profile

import "slices"

// Keys is a mapping of a profile that has not been decoded, to be written into another.
type Keys []Value

// Value is one member of a mapping or a list.
type Value struct {
	Key string
	// Text is nil but for a scalar.
	Text   *string
	IsList bool
	// Members is nil for a scalar, and for null.
	Members []Value
}

func keysOf(n *node) Keys { return valueOf(n).Members }

func valueOf(n *node) Value {
	switch n.kind {
	case null:
		return Value{}
	case scalar:
		return Value{Text: &n.text}
	}
	v := Value{IsList: n.kind == sequence, Members: []Value{}}
	for _, item := range n.items {
		v.Members = append(v.Members, valueOf(item))
	}
	for _, e := range n.entries {
		member := valueOf(e.value)
		member.Key = e.key
		v.Members = append(v.Members, member)
	}
	return v
}

// Has tells whether a key is given.
func (k Keys) Has(key string) bool {
	return slices.ContainsFunc(k, func(v Value) bool { return v.Key == key })
}

// Text returns the scalar under a key, or nothing.
func (k Keys) Text(key string) string {
	for _, v := range k {
		if v.Key == key && v.Text != nil {
			return *v.Text
		}
	}
	return ""
}

// Without returns a copy that lacks some keys.
func (k Keys) Without(keys ...string) Keys {
	return slices.DeleteFunc(slices.Clone(k), func(v Value) bool { return slices.Contains(keys, v.Key) })
}
