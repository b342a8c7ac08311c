package memory

import (
	"bytes"
	"errors"
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// duplicator installs descriptors in the test's own process.
type duplicator struct{}

func (duplicator) Install(fd int, _ bool) (int32, unix.Errno) { return int32(must(unix.Dup(fd))), 0 }

func TestAnExportedBufferIsImportedAsTheSameMemory(t *testing.T) {
	var window Window
	mapped := must(window.Allocate(100))
	defer mapped.Close()
	fd := must(mapped.Export(duplicator{}, unix.O_RDONLY))
	defer closeFD(int(fd))

	if _, err := unix.Write(int(fd), []byte{1}); !errors.Is(err, unix.EBADF) {
		t.Errorf("writing to a read-only export: %v", err)
	}
	imported := must(Share(must(OpenDMABuf(os.Getpid(), fd)), 100))
	defer imported.Close()
	if err := imported.Write([]byte("frame")); err != nil || string(mapped.Bytes()[:5]) != "frame" {
		t.Errorf("the exporter sees %q after a write that gave %v", mapped.Bytes()[:5], err)
	}
	if unix.Ftruncate(imported.fd, 0) == nil {
		t.Error("the buffer can be shrunk")
	}
	other := must(NewDMABuf(100))
	defer other.Close()
	if !imported.Is(os.Getpid(), fd) || imported.Is(os.Getpid(), int32(other.fd)) {
		t.Error("the buffer is not told from another")
	}
	if n := testing.AllocsPerRun(10, func() { imported.Is(os.Getpid(), fd) }); n != 0 {
		t.Errorf("recognising a buffer takes %v allocations", n)
	}
}

func TestOnlySealedDMABufsAreImported(t *testing.T) {
	foreign := must(unix.MemfdCreate("other", unix.MFD_ALLOW_SEALING))
	must(unix.FcntlInt(uintptr(foreign), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK))
	for name, fd := range map[string]int{
		"a memfd that can shrink": must(unix.MemfdCreate(dmabufName, 0)),
		"another memfd":           foreign,
		"a file":                  must(unix.Open(t.TempDir()+"/f", unix.O_RDWR|unix.O_CREAT, 0o600)),
		"an eventfd":              must(unix.Eventfd(0, 0)),
	} {
		if _, err := OpenDMABuf(os.Getpid(), int32(fd)); !errors.Is(err, errNotDMABuf) {
			t.Errorf("%s: %v", name, err)
		}
		closeFD(fd)
	}
	if _, err := OpenDMABuf(os.Getpid(), -1); err == nil {
		t.Error("descriptor -1 was imported")
	}
}

func TestUserMemoryMustBeWritableThroughout(t *testing.T) {
	for name, uid := range map[string]int{"the daemon's user": os.Geteuid(), "another": os.Geteuid() + 1} {
		t.Run(name, func(t *testing.T) { checkUserMemory(t, chardev.Caller{TID: os.Getpid(), UID: uint32(uid)}) })
	}
}

func checkUserMemory(t *testing.T, self chardev.Caller) {
	// Alternating protections make a map that takes several reads.
	const pages = 400
	page := os.Getpagesize()
	area := must(unix.Mmap(-1, 0, pages*page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS))
	defer func() { _ = unix.Munmap(area) }()
	protect := func(n int) { must(0, unix.Mprotect(area[n*page:][:page], unix.PROT_READ)) }
	for n := 0; n < pages-4; n += 2 {
		protect(n)
	}
	open := func(offset, length int) (*User, error) {
		return OpenUser(self, uint64(uintptr(unsafe.Pointer(&area[offset]))), uint32(length))
	}
	for name, r := range map[string][2]int{"starts": {page - 1, 2}, "ends": {page, page + 1}} {
		if _, err := open(r[0], r[1]); !errors.Is(err, errNotWritable) {
			t.Errorf("a range that %s in a read-only page: %v", name, err)
		}
	}
	for _, address := range []uint64{0, 1 << 63, 1<<64 - 1} {
		if _, err := OpenUser(self, address, 2); !errors.Is(err, errNotWritable) {
			t.Errorf("address %#x: %v", address, err)
		}
	}

	at, frame := (pages-3)*page-8, bytes.Repeat([]byte{7}, page)
	user := must(open(at, page))
	defer user.Close()
	if n := testing.AllocsPerRun(3, func() { must(0, user.Write(frame)) }); n != 0 || !bytes.Equal(area[at:][:page], frame) {
		t.Errorf("the frame did not arrive, or took %v allocations", n)
	}
	protect(pages - 3)
	if err := user.Write(make([]byte, page)); !errors.Is(err, errNotWritable) || area[at+8] != 7 {
		t.Errorf("a range that became read-only: %v", err)
	}
}

// cache is a page cache that records where it was written.
type cache struct {
	stores []int64
}

func (c *cache) Store(offset int64, _ []byte) error {
	c.stores = append(c.stores, offset)
	return nil
}

func (*cache) Drop(int64, int64) error { return nil }

func TestAMappingThatOutlivesItsBufferStaysQuiet(t *testing.T) {
	var window Window
	var pages cache
	window.SetPages(&pages)
	old := must(window.Allocate(5000))
	if window.Map(old.offset, old.Size()+1) || !window.Map(old.offset, 5000) {
		t.Fatal("a mapping must be accepted exactly if it lies within the buffer")
	}
	old.Close()

	next := must(window.Allocate(5000))
	defer next.Close()
	if window.Map(old.offset, 5000) || !window.Map(next.offset, 5000) {
		t.Fatal("only the new buffer can be mapped")
	}
	must(0, next.Write([]byte("frame")))
	if len(pages.stores) != 1 || pages.stores[0] < old.end() {
		t.Errorf("stored at %v, with an old mapping up to %d", pages.stores, old.end())
	}
	evicted := []byte("xxxxxxx")
	if window.ReadPages(next.offset-2, evicted); string(evicted) != "\x00\x00frame" {
		t.Errorf("evicted pages come back as %q", evicted)
	}
}
