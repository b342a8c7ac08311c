package memory

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// Window is the range of offsets that clients map on one node. What they map is
// the kernel's page cache, which can be emptied at any time, so each buffer has
// memory of its own behind it to fill the cache from.
type Window struct {
	pages feature.Pages

	mu      sync.Mutex
	buffers []*Mapped
	// next is where the search for a free range starts. A mapping can outlive
	// its buffer, and must not show a later one's frames, so ranges that were
	// mapped come round again as late as can be.
	next int64
}

// Mapped is a buffer's place in a Window.
type Mapped struct {
	*Shared
	window *Window
	offset int64
	mapped atomic.Bool
	// cached is set once the page cache may hold any of the buffer.
	cached atomic.Bool
	// filling keeps a late write-back of what the client wrote from undoing
	// the frame that followed it.
	filling atomic.Bool
}

// SetPages implements feature.Mappable.
func (w *Window) SetPages(pages feature.Pages) { w.pages = pages }

// Allocate makes a buffer of size bytes and gives it an offset.
func (w *Window) Allocate(size uint32) (*Mapped, error) {
	d, err := NewDMABuf(int64(size))
	if err != nil {
		return nil, err
	}
	shared, err := Share(d, int(d.size))
	if err != nil {
		return nil, err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, from := range [...]int64{w.next, 0} {
		if offset, ok := w.freeRange(from, d.size); ok {
			m := &Mapped{Shared: shared, window: w, offset: offset}
			w.buffers = append(w.buffers, m)
			return m, nil
		}
	}
	shared.Close()
	return nil, errors.New("the node has no range of offsets left")
}

func (w *Window) freeRange(offset, size int64) (int64, bool) {
	for moved := true; moved; {
		offset, moved = feature.MapOffset(offset), false
		for _, m := range w.buffers {
			if offset < m.end() && m.offset < offset+size {
				offset, moved = m.end(), true
			}
		}
	}
	return offset, offset+size <= feature.MappableSize
}

// ReadPages implements feature.Mappable.
func (w *Window) ReadPages(offset int64, dst []byte) {
	clear(dst)
	w.overlap(offset, dst, func(_ *Mapped, buffer, part []byte) { _ = guardedCopy(part, buffer) })
}

// WritePages implements feature.Mappable.
func (w *Window) WritePages(offset int64, src []byte) {
	w.overlap(offset, src, func(m *Mapped, buffer, part []byte) {
		if !m.filling.Load() {
			_ = guardedCopy(buffer, part)
		}
	})
}

// overlap calls visit with each part of data, which lies at offset, that falls
// into a buffer.
func (w *Window) overlap(offset int64, data []byte, visit func(m *Mapped, buffer, part []byte)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, m := range w.buffers {
		if from, to := max(offset, m.offset), min(offset+int64(len(data)), m.end()); from < to {
			m.cached.Store(true)
			visit(m, m.data[from-m.offset:to-m.offset], data[from-offset:to-offset])
		}
	}
}

// Map records a client's mmap. It returns false unless the range starts where
// a buffer does and stays within it.
func (w *Window) Map(offset, length int64) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, m := range w.buffers {
		if m.offset == offset && length > 0 && length <= m.size {
			m.cached.Store(true)
			if !m.mapped.Swap(true) {
				w.next = m.end()
			}
			return true
		}
	}
	return false
}

// Trim frees the pages that freed buffers left to their mappings. It is for
// when the node has no open file, and with that no mapping.
func (w *Window) Trim() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.next != 0 {
		w.next = 0
		// If this fails the pages stay until the kernel needs the memory.
		go func() { _ = w.pages.Drop(0, feature.MappableSize) }()
	}
}

func (m *Mapped) end() int64 { return m.offset + m.size }

// Offset is what a client passes to mmap.
func (m *Mapped) Offset() uint32 { return uint32(m.offset) }

// WasMapped reports whether a client has mapped the buffer. No munmap is seen.
func (m *Mapped) WasMapped() bool { return m.mapped.Load() }

// SetFilling says whether the buffer is the device's to write.
func (m *Mapped) SetFilling(filling bool) { m.filling.Store(filling) }

// Write shows a frame in the buffer's mappings and exported descriptors.
func (m *Mapped) Write(frame []byte) error {
	if err := m.Shared.Write(frame); err != nil || !m.cached.Load() {
		return err
	}
	// Only a whole page becomes valid by being stored.
	return m.window.pages.Store(m.offset, m.data[:pageAlign(int64(len(frame)))])
}

// Read returns what a client wrote through its mappings or exported descriptors.
func (m *Mapped) Read(frame []byte) error {
	// To drop a page, the kernel first hands what was written to it to WritePages.
	if m.cached.Load() {
		if err := m.window.pages.Drop(m.offset, m.size); err != nil {
			return err
		}
	}
	return m.Shared.Read(frame)
}

// Close frees the buffer. Mappings keep the last frame while the kernel keeps
// their pages.
func (m *Mapped) Close() {
	w := m.window
	w.mu.Lock()
	w.buffers = slices.DeleteFunc(w.buffers, func(other *Mapped) bool { return other == m })
	w.mu.Unlock()
	m.Shared.Close()
}
