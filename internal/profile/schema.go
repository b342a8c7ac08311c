package profile

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
)

// schema is the part of JSON Schema draft 7 that describes a profile.
type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Ref         string             `json:"$ref,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Const       json.RawMessage    `json:"const,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Pattern     string             `json:"pattern,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Others      *schema            `json:"additionalProperties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	AnyOf       []*schema          `json:"anyOf,omitempty"`
	AllOf       []*schema          `json:"allOf,omitempty"`
	Not         *schema            `json:"not,omitempty"`
	If          *schema            `json:"if,omitempty"`
	Then        *schema            `json:"then,omitempty"`
	Definitions map[string]*schema `json:"definitions,omitempty"`
}

// Schema returns a JSON Schema of profiles, with the settings of every
// registered kind. It knows keys and shapes; the meaning of a value such as a
// format is for Parse to check.
func Schema() ([]byte, error) {
	defs := definitions{}
	root := defs.object(reflect.TypeFor[document]())
	root.Dialect, root.Title, root.Definitions = "http://json-schema.org/draft-07/schema#", "vsubdevd profile", defs
	root.Required = []string{"version", "entities"}
	version, _ := json.Marshal(Version)
	root.Properties["version"] = &schema{Description: root.Properties["version"].Description, Const: version}

	// An entity that uses a part has the keys of a kind that only the part names.
	common := defs.object(reflect.TypeFor[entity]())
	common.Others, common.Required = nil, []string{"name"}
	kinds := &schema{Description: common.Properties["kind"].Description}
	common.Properties["kind"] = kinds
	for _, kind := range devices.Kinds() {
		kinds.Enum = append(kinds.Enum, kind.Name)
		own := defs.object(reflect.TypeOf(kind.NewConfig()).Elem())
		for key := range common.Properties {
			own.Properties[key] = &schema{}
		}
		named := &schema{Required: []string{"kind"}, Properties: map[string]*schema{"kind": {Enum: []string{kind.Name}}}}
		common.AllOf = append(common.AllOf, &schema{If: named, Then: own})
	}
	root.Properties["entities"] = &schema{Description: root.Properties["entities"].Description, Type: []string{"array"}, Items: common}
	return json.MarshalIndent(root, "", " ")
}

// definitions holds the long lists of names, once each.
type definitions map[string]*schema

func (d definitions) object(t reflect.Type) *schema {
	s := &schema{Type: []string{"object", "null"}, Properties: map[string]*schema{}, Others: &schema{Not: &schema{}}}
	for _, f := range settings(t) {
		property := d.of(f.Type)
		property.Description = f.Tag.Get("doc")
		s.Properties[f.Tag.Get("yaml")] = property
	}
	return s
}

// of follows decodeValue.
func (d definitions) of(t reflect.Type) *schema {
	value := reflect.New(t).Interface()
	_, isText := value.(encoding.TextUnmarshaler)
	switch {
	case t == reflect.TypeFor[*node]():
		return &schema{}
	case isText:
		s := &schema{AnyOf: []*schema{{Type: []string{"string", "number", "array", "null"}}}}
		if named, ok := value.(interface{ Names() []string }); ok {
			d[t.Name()] = &schema{Enum: named.Names()}
			s.AnyOf = append(s.AnyOf, &schema{Ref: "#/definitions/" + t.Name()})
		} else if t.Kind() == reflect.Struct && len(settings(t)) > 0 {
			s.AnyOf = append(s.AnyOf, d.object(t))
		}
		return s
	case t.Kind() == reflect.Struct:
		return d.object(t)
	case t.Kind() == reflect.Pointer:
		return d.of(t.Elem())
	case t.Kind() == reflect.Slice:
		return &schema{AnyOf: []*schema{{Type: []string{"array"}, Items: d.of(t.Elem())}, d.of(t.Elem())}}
	case t.Kind() == reflect.Map:
		return &schema{Type: []string{"object", "null"}, Others: d.of(t.Elem())}
	case t.Kind() == reflect.Bool:
		return &schema{Type: []string{"boolean", "string", "null"}, Pattern: "^(" + strings.Join(truthWords, "|") + ")$"}
	case t.Kind() == reflect.String:
		return &schema{Type: []string{"string", "number", "boolean", "null"}}
	}
	// YAML readers differ on whether 182_400_000 and 3e6 are numbers.
	return &schema{Type: []string{"number", "string", "null"}, Pattern: `^[-+]?[0-9.][0-9a-fA-FxX_.+-]*$`}
}
