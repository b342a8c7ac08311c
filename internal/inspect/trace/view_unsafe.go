package trace

import (
	"reflect"
	"unsafe"
)

// view lays a struct of the ABI over a recorded copy of it.
func view(t reflect.Type, memory []byte) reflect.Value {
	return reflect.NewAt(t, unsafe.Pointer(&memory[0])).Elem()
}
