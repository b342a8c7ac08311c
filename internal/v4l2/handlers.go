package v4l2

import (
	"fmt"
	"reflect"

	"github.com/vsubdev/vsubdev/uapi"
)

// Handlers dispatches requests to methods of an open file of type F.
type Handlers[F any] map[uapi.Request]func(F, *Call) error

// On adds the handler of a request whose argument is a T. Tables are built at
// start, so a T that is not the request's type fails every test.
func On[F, T any](h Handlers[F], request uapi.Request, handler func(F, *Call, *T) error) {
	if op := Lookup(request); op == nil || op.Type != reflect.TypeFor[T]() {
		panic(fmt.Sprintf("v4l2: the argument of %v is not a %v", request, reflect.TypeFor[T]()))
	}
	h[request] = func(f F, c *Call) error { return handler(f, c, Arg[T](c)) }
}

// Serve calls the handler of c.
func (h Handlers[F]) Serve(f F, c *Call) error {
	if handler := h[c.Op.Request]; handler != nil {
		return handler(f, c)
	}
	return ErrUnsupported
}
