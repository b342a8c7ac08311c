package profile

import (
	"encoding"
	"flag"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/devices"
)

var update = flag.Bool("update", false, "rewrite docs/profile-keys.md")

// reference writes a section for each group of settings, once.
type reference struct {
	titles map[reflect.Type]string
	queue  []reflect.Type
}

// link returns a link to the section of t, which gets this title if it is new.
func (r *reference) link(t reflect.Type, title string) string {
	if r.titles[t] == "" {
		r.titles[t], r.queue = title, append(r.queue, t)
	}
	anchor := regexp.MustCompile(`[^a-z0-9_ -]`).ReplaceAllString(strings.ToLower(r.titles[t]), "")
	return fmt.Sprintf("[%s](#%s)", r.titles[t], strings.ReplaceAll(anchor, " ", "-"))
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)

func words(t reflect.Type) string {
	return strings.ToLower(wordStart.ReplaceAllString(t.Name(), "$1$3 $2$4"))
}

func (r *reference) value(t reflect.Type, path string) string {
	_, isText := reflect.New(t).Interface().(encoding.TextUnmarshaler)
	switch {
	case t == reflect.TypeFor[*node]():
		return "YAML"
	case t.Kind() == reflect.Struct && len(settings(t)) > 0:
		if t.PkgPath() == reflect.TypeFor[devices.Path]().PkgPath() {
			path = words(t)
		}
		return r.link(t, path)
	case isText || t == reflect.TypeFor[devices.Path]():
		return words(t)
	case t.Kind() == reflect.Pointer:
		return r.value(t.Elem(), path)
	case t.Kind() == reflect.Slice:
		return "list: " + r.value(t.Elem(), path)
	case t.Kind() == reflect.Map:
		return "by name: " + r.value(t.Elem(), path)
	case t.Kind() == reflect.Bool:
		return "boolean"
	case t.Kind() == reflect.String:
		return "text"
	}
	return "number"
}

func (r *reference) rows(t reflect.Type, title string) (rows string) {
	for f := range t.Fields() {
		switch key := f.Tag.Get("yaml"); {
		case key == "entities":
			rows += fmt.Sprintf("| `%s` | list: %s | %s |\n", key, r.link(reflect.TypeFor[entity](), "entity"), f.Tag.Get("doc"))
		case key != "":
			rows += fmt.Sprintf("| `%s` | %s | %s |\n", key, r.value(f.Type, strings.TrimPrefix(title+" "+key, "profile ")), f.Tag.Get("doc"))
		case f.Anonymous && f.Type == reflect.TypeFor[devices.FormatRules]():
			rows += fmt.Sprintf("| … | | The keys of %s. |\n", r.link(f.Type, words(f.Type)))
		case f.Anonymous && f.Type.Kind() == reflect.Struct:
			rows += r.rows(f.Type, title)
		}
	}
	return rows
}

func (r *reference) drain() (text string) {
	for ; len(r.queue) > 0; r.queue = r.queue[1:] {
		title := r.titles[r.queue[0]]
		text += fmt.Sprintf("\n## %s\n\n| Key | Value | Meaning |\n| --- | --- | --- |\n%s", title, r.rows(r.queue[0], title))
	}
	return text
}

func TestTheReferenceIsCurrent(t *testing.T) {
	const file = "../../docs/profile-keys.md"
	r := reference{titles: map[reflect.Type]string{}}
	text := "<!-- Written from the settings' doc tags by `go test ./internal/profile -update`. -->\n# Profile keys\n\n" +
		"[Profiles](profiles.md) explains the format and how values are written.\n"
	r.link(reflect.TypeFor[document](), "profile")
	text += r.drain()
	for _, kind := range devices.Kinds() {
		config := reflect.TypeOf(kind.NewConfig()).Elem()
		if seen := r.titles[config] != ""; seen {
			text += fmt.Sprintf("\n## %s\n\nThe keys of %s.\n", kind.Name, r.link(config, ""))
		} else {
			r.link(config, kind.Name)
		}
		text += r.drain()
	}
	if *update {
		if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(file); err != nil || string(stored) != text {
		t.Errorf("%s is out of date (%v); run `go test ./internal/profile -update`", file, err)
	}
}

func TestTheManualsProfilesLoad(t *testing.T) {
	manual, err := os.ReadFile("../../docs/profiles.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(string(manual), -1)
	if len(blocks) == 0 {
		t.Fatal("the manual has no profile")
	}
	for _, block := range blocks {
		text := block[1]
		if strings.HasPrefix(text, "- ") {
			text = head + text
		}
		if _, err := Parse("profiles.md", text); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
	}
}
