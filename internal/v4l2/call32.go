package v4l2

import (
	"math"
	"reflect"
	"runtime"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/uapi"
)

// An op32 is a request whose argument a 32-bit client lays out differently.
type op32 struct {
	*Op
	// layouts holds that of the argument and, for a buffer, that of its planes.
	layouts []layout32
}

// ops32For finds every such request of the table. Each has a number of its own,
// and one for each size of time_t, since the number includes the size.
func ops32For(align64 int) map[uapi.Request]*op32 {
	const sizeShift = 16
	found := map[uapi.Request]*op32{}
	for _, op := range table {
		if op.Type == nil {
			continue
		}
		for _, model := range []model32{{align64, 4}, {align64, 8}} {
			layouts := []layout32{model.layoutOf(op.Type)}
			if op.Type == reflect.TypeFor[uapi.Buffer]() {
				layouts = append(layouts, model.layoutOf(reflect.TypeFor[uapi.Plane]()))
			}
			if shorter := op.Request.Size() - layouts[0].size; shorter != 0 {
				found[op.Request-uapi.Request(shorter)<<sizeShift] = &op32{op, layouts}
			}
		}
	}
	return found
}

var ops32 = sync.OnceValue(func() map[uapi.Request]*op32 { return ops32For(align64[runtime.GOARCH]) })

// A call32 makes a 32-bit client's ioctl look like a native one.
type call32 struct {
	chardev.Ioctl
	op *op32
	// regions matches op.layouts. The first fetched of them have been widened.
	regions []region32
	fetched int
	// memory keeps the native structs from call to call. Go aligns slices of their
	// sizes, all multiples of 8, to 8 bytes.
	memory [2][]byte
}

type region32 struct{ client, native []byte }

var calls32 = sync.Pool{New: func() any { return new(call32) }}

// translate returns nil for a call that is native as it stands. Any other must
// be released.
func translate(raw chardev.Ioctl) *call32 {
	if !raw.Compat() {
		return nil
	}
	op := ops32()[uapi.Request(raw.Request())]
	if op == nil {
		return nil
	}
	c := calls32.Get().(*call32)
	c.Ioctl, c.op = raw, op
	return c
}

func (c *call32) release() {
	clear(c.regions)
	*c = call32{regions: c.regions[:0], memory: c.memory}
	calls32.Put(c)
}

// Request implements chardev.Ioctl.
func (c *call32) Request() chardev.Request { return chardev.Request(c.op.Request) }

// Borrow implements chardev.Ioctl.
func (c *call32) Borrow(address uint64, size int, access chardev.Access) []byte {
	// A control's pointer fills half of its union, and the rest may hold anything.
	address &= math.MaxUint32
	n := len(c.regions)
	if n == len(c.op.layouts) {
		return c.Ioctl.Borrow(address, size, access)
	}
	layout := &c.op.layouts[n]
	c.memory[n] = append(c.memory[n][:0], make([]byte, size)...)
	region := region32{
		client: c.Ioctl.Borrow(address, size/layout.nativeSize*layout.size, access),
		native: c.memory[n][:size:size],
	}
	c.regions = append(c.regions, region)
	return region.native
}

// Fetch implements chardev.Ioctl.
func (c *call32) Fetch() unix.Errno {
	if errno := c.Ioctl.Fetch(); errno != 0 {
		return errno
	}
	for ; c.fetched < len(c.regions); c.fetched++ {
		c.op.layouts[c.fetched].widen(c.regions[c.fetched].native, c.regions[c.fetched].client)
	}
	return 0
}

// CopyBack implements chardev.Ioctl, once the handler has finished.
func (c *call32) CopyBack() {
	for i, region := range c.regions {
		c.op.layouts[i].narrow(region.client, region.native)
	}
	c.Ioctl.CopyBack()
}
