package abi

import (
	"fmt"
	"go/types"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// notABI lists the exported structs that are rows of uapi's own tables.
var notABI = []string{"BusCodeInfo", "ControlInfo", "DVPreset", "FixedRange", "PixelFormatInfo"}

// renamed gives the C member of each field whose name does not lead to it.
var renamed = map[string]string{
	"ExtControl.Union": "ptr",
	"Timespec.Sec":     "tv_sec",
	"Timespec.Nsec":    "tv_nsec",
	"Timeval.Sec":      "tv_sec",
	"Timeval.Usec":     "tv_usec",
}

func TestStructs(t *testing.T) {
	objects := exported(t)
	declared := cStructs(t)
	var claims []claim
	for _, o := range objects {
		s, ok := o.Type().Underlying().(*types.Struct)
		if !ok || slices.Contains(notABI, o.Name()) {
			continue
		}
		c, ok := declared[squash(o.Name())]
		if !ok {
			t.Errorf("the headers have no struct for %s", o.Name())
			continue
		}
		claims = append(claims, layout(t, o.Name(), s, c)...)
	}
	verify(t, claims)
	verifyNewest(t, claims)
}

// layout returns the size of a struct, and the place, size and sign of each field.
func layout(t *testing.T, name string, s *types.Struct, c cStruct) []claim {
	t.Helper()
	sizes := types.SizesFor("gc", runtime.GOARCH)
	claims := []claim{{fmt.Sprintf("sizeof(struct %s)", c.name), uint64(sizes.Sizeof(s))}}
	fields := slices.Collect(s.Fields())
	var spelledOut int64
	for i, offset := range sizes.Offsetsof(fields) {
		f := fields[i]
		size := sizes.Sizeof(f.Type())
		spelledOut += size
		if f.Name() == "_" {
			continue
		}
		member, ok := renamed[name+"."+f.Name()]
		if !ok {
			member, ok = c.members[squash(f.Name())]
		}
		if !ok {
			t.Errorf("struct %s has no member for %s.%s", c.name, name, f.Name())
			continue
		}
		var signed uint64
		if b, ok := f.Type().Underlying().(*types.Basic); ok && b.Info()&types.IsUnsigned == 0 {
			signed = 1
		}
		lvalue := fmt.Sprintf("((struct %s *)0)->%s", c.name, member)
		claims = append(claims,
			claim{fmt.Sprintf("offsetof(struct %s, %s)", c.name, member), uint64(offset)},
			claim{"sizeof(" + lvalue + ")", uint64(size)},
			claim{"SIGNED(" + lvalue + ")", signed})
	}
	if hidden := sizes.Sizeof(s) - spelledOut; hidden != 0 {
		t.Errorf("%s has %d bytes of implicit padding", name, hidden)
	}
	return claims
}

type cStruct struct {
	name    string
	members map[string]string // by squashed name
}

// cStructs returns the structs of the headers by their squashed names.
func cStructs(t *testing.T) map[string]cStruct {
	t.Helper()
	definition := regexp.MustCompile(`(?m)^struct (\w+)\s*\{`)
	member := regexp.MustCompile(`(\w+)(?:\[[^;]*\])?;`)
	structs := map[string]cStruct{}
	src := gcc(t, bench.Headers(t), includes, "-E", "-P")
	for _, at := range definition.FindAllStringSubmatchIndex(src, -1) {
		c := cStruct{name: src[at[2]:at[3]], members: map[string]string{}}
		for _, m := range member.FindAllStringSubmatch(untilClosed(src[at[1]:]), -1) {
			c.members[squash(m[1])] = m[1]
		}
		structs[squash(strings.TrimPrefix(c.name, "v4l2_"))] = c
	}
	return structs
}

// untilClosed returns what comes before the first unmatched closing brace.
func untilClosed(src string) string {
	depth := 0
	for i, r := range src {
		switch r {
		case '{':
			depth++
		case '}':
			if depth--; depth < 0 {
				return src[:i]
			}
		}
	}
	return src
}

// squash makes the Go and C forms of a name equal.
func squash(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }
