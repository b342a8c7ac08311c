package toy

import (
	"bytes"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// MemorySize is how much of a Mappable has memory behind it.
const MemorySize = 1 << 20

// Mappable is the toy with memory that clients can map.
type Mappable struct{ Device }

// SetPages implements feature.Mappable.
func (m *Mappable) SetPages(pages feature.Pages) {
	m.pages, m.memory = pages, make([]byte, MemorySize)
}

// ReadPages implements feature.Mappable.
func (m *Mappable) ReadPages(offset int64, dst []byte) {
	m.mu.Lock()
	defer m.mu.Unlock()
	copy(dst, m.memory[min(offset, MemorySize):])
}

// WritePages implements feature.Mappable.
func (m *Mappable) WritePages(offset int64, src []byte) {
	m.mu.Lock()
	defer m.mu.Unlock()
	copy(m.memory[min(offset, MemorySize):], src)
}

// changePages paints the pages alone, not the memory behind them, so that a
// client can tell which of the two it sees.
func (d *Device) changePages(call chardev.Ioctl) unix.Errno {
	if d.pages == nil {
		return unix.ENOTTY
	}
	call.Detach()
	var err error
	if call.Request() == Paint {
		err = d.pages.Store(0, bytes.Repeat([]byte{byte(call.Argument())}, MemorySize))
	} else {
		err = d.pages.Drop(0, MemorySize)
	}
	if err != nil {
		return unix.EIO
	}
	return 0
}
