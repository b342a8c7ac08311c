package abi

import (
	"go/constant"
	"go/importer"
	"go/token"
	"go/types"
	"regexp"
	"sync"
	"testing"
)

var loadUAPI = sync.OnceValues(func() (*types.Package, error) {
	return importer.ForCompiler(token.NewFileSet(), "source", nil).Import("github.com/vsubdev/vsubdev/uapi")
})

// exported returns everything that package uapi exports.
func exported(t *testing.T) []types.Object {
	t.Helper()
	needsTools(t)
	pkg, err := loadUAPI()
	if err != nil {
		t.Fatal(err)
	}
	var objects []types.Object
	for _, name := range pkg.Scope().Names() {
		if o := pkg.Scope().Lookup(name); o.Exported() {
			objects = append(objects, o)
		}
	}
	return objects
}

var kernelName = regexp.MustCompile(`^[A-Z0-9]+_`)

// constants returns the value of each constant that has a kernel's name.
func constants(t *testing.T) map[string]uint64 {
	t.Helper()
	values := map[string]uint64{}
	for _, o := range exported(t) {
		c, ok := o.(*types.Const)
		if !ok || !kernelName.MatchString(c.Name()) {
			continue
		}
		if values[c.Name()], ok = constant.Uint64Val(c.Val()); !ok {
			t.Fatalf("%s is not an unsigned number", c.Name())
		}
	}
	return values
}
