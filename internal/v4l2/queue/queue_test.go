package queue

import (
	"errors"
	"os"
	"sync"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/v4l2/memory"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	capture = uapi.V4L2_BUF_TYPE_VIDEO_CAPTURE
	mmap    = uapi.V4L2_MEMORY_MMAP
)

// rig is a queue with its driver, its lock, held, and a call from its client.
type rig struct {
	*Queue
	t           *testing.T
	mu          sync.Mutex
	client      *Client
	sizes       []uint32
	nonblocking bool
	// blocked receives when a call goes to sleep; signal wakes it.
	blocked, signal chan struct{}
}

func newRig(t *testing.T, size uint32) *rig {
	r := &rig{t: t, client: new(Client), sizes: []uint32{size}, blocked: make(chan struct{}, 1), signal: make(chan struct{})}
	r.Queue = New(Config{
		Type: capture, Driver: r, Lock: &r.mu, Readable: true, Window: new(memory.Window),
		Memories: uapi.V4L2_BUF_CAP_SUPPORTS_MMAP | uapi.V4L2_BUF_CAP_SUPPORTS_DMABUF,
	})
	r.mu.Lock()
	t.Cleanup(func() { r.Release(r, r.client) })
	return r
}

func (r *rig) PlaneSizes() []uint32 { return r.sizes }
func (*rig) Start() error           { return nil }
func (*rig) Stop()                  {}
func (*rig) Queued()                {}
func (*rig) Dequeued()              {}
func (*rig) Changed()               {}
func (*rig) OnInterrupt(func())     {}
func (*rig) Detach()                {}
func (*rig) Caller() chardev.Caller { return chardev.Caller{TID: os.Getpid()} }
func (r *rig) Nonblocking() bool    { return r.nonblocking }

func (r *rig) Interrupted() <-chan struct{} {
	r.blocked <- struct{}{}
	return r.signal
}

func (r *rig) gives(want unix.Errno, err error) {
	r.t.Helper()
	if (want == 0) != (err == nil) || err != nil && !errors.Is(err, want) {
		r.t.Fatalf("got %v, want %q", err, want)
	}
}

func (r *rig) request(count uint32) (uint32, error) {
	request := uapi.Requestbuffers{Count: count, Type: capture, Memory: mmap}
	err := r.Request(r.client, &request)
	return request.Count, err
}

func (r *rig) stream() {
	_, err := r.request(2)
	r.gives(0, err)
	r.gives(0, r.Enqueue(r, r.client, &uapi.Buffer{Type: capture, Memory: mmap}, nil))
	r.gives(0, r.StreamOn(r.client, capture))
}

func (r *rig) deliver(frame string) {
	var f Fill
	if !r.Take(&f) {
		r.t.Fatal("no buffer is queued")
	}
	r.gives(0, f.Write([]byte(frame)))
	r.Finish(&f, Stamp{})
}

// meanwhile runs action under the lock once a call has gone to sleep.
func (r *rig) meanwhile(action func()) {
	go func() {
		<-r.blocked
		r.mu.Lock()
		defer r.mu.Unlock()
		action()
	}()
}

func TestABlockedDequeueEnds(t *testing.T) {
	for want, cause := range map[unix.Errno]func(*rig){
		0:               func(r *rig) { r.deliver("abcd") },
		unix.EINVAL:     func(r *rig) { _ = r.StreamOff(r, r.client, capture) },
		unix.ENODEV:     (*rig).Abort,
		chardev.Restart: func(r *rig) { close(r.signal) },
	} {
		r := newRig(t, 4)
		r.stream()
		r.meanwhile(func() { cause(r) })
		r.gives(want, r.Dequeue(r, r.client, &uapi.Buffer{Type: capture}, nil))
	}
}

func TestReleaseWaitsForAWriteAndKeepsItsMemory(t *testing.T) {
	r := newRig(t, 4)
	r.stream()
	var f Fill
	r.Take(&f)
	written := errors.New("the release did not wait")
	r.meanwhile(func() {
		written = f.Write([]byte("abcd"))
		r.Finish(&f, Stamp{})
	})
	r.Release(r, r.client)
	r.gives(0, written)
	if r.done.length != 0 || totalBytes.Load() != 0 {
		t.Errorf("%d buffers are done and %d bytes are held", r.done.length, totalBytes.Load())
	}
}

func TestCountsAreTrimmedToTheCaps(t *testing.T) {
	for _, c := range []struct{ size, ask, want uint32 }{
		{4, 1, defaultMinBuffers}, {4, 1 << 31, MaxBuffers}, {MaxNodeBytes / 4, 9, 4},
	} {
		r := newRig(t, c.size)
		if got, err := r.request(c.ask); got != c.want || err != nil {
			t.Errorf("%d buffers of %d bytes: got %d (%v), want %d", c.ask, c.size, got, err, c.want)
		}
		r.Release(r, r.client)
	}
	r := newRig(t, MaxNodeBytes)
	_, err := r.request(2)
	r.gives(unix.ENOMEM, err)

	for range MaxTotalBytes / MaxNodeBytes {
		_, err = newRig(t, MaxNodeBytes/2).request(2)
		r.gives(0, err)
	}
	_, err = newRig(t, 4).request(2)
	r.gives(unix.ENOMEM, err)
}

func TestPlacesForDMABufsCountOnceTheyAreUsed(t *testing.T) {
	const fitting, size = 4, MaxNodeBytes / 4
	dmabuf, err := memory.NewDMABuf(size)
	if err != nil {
		t.Fatal(err)
	}
	defer dmabuf.Close()
	r := newRig(t, size)
	fd, err := dmabuf.Export(r, unix.O_RDWR)
	r.gives(0, err)
	request := uapi.Requestbuffers{Count: MaxBuffers, Type: capture, Memory: uapi.V4L2_MEMORY_DMABUF}
	if r.gives(0, r.Request(r.client, &request)); request.Count != MaxBuffers {
		t.Fatalf("got %d places", request.Count)
	}
	enqueue := func(index uint32) error {
		return r.Enqueue(r, r.client, &uapi.Buffer{Index: index, Type: capture, Memory: request.Memory, M: uint64(fd)}, nil)
	}
	for index := range uint32(fitting) {
		r.gives(0, enqueue(index))
	}
	r.gives(unix.ENOMEM, enqueue(fitting))
	if r.Release(r, r.client); totalBytes.Load() != 0 {
		t.Errorf("%d bytes are held", totalBytes.Load())
	}
}

func (r *rig) Install(fd int, _ bool) (int32, unix.Errno) {
	installed, err := unix.Dup(fd)
	r.gives(0, err)
	r.t.Cleanup(func() { _ = unix.Close(installed) })
	return int32(installed), 0
}

func TestNoReadSpansTwoFrames(t *testing.T) {
	r := newRig(t, 4)
	r.nonblocking = true
	_, err := r.Read(r, r.client, 1, false)
	r.gives(unix.EAGAIN, err)
	r.deliver("abcd")
	r.deliver("efgh")
	for _, step := range []struct {
		size      int
		continued bool
		want      string
	}{{2, false, "ab"}, {2, true, "cd"}, {2, true, ""}, {9, false, "efgh"}} {
		if got, err := r.Read(r, r.client, step.size, step.continued); string(got) != step.want || err != nil {
			t.Errorf("read %q (%v), want %q", got, err, step.want)
		}
	}
	_, err = r.request(2)
	r.gives(unix.EBUSY, err)
}

func TestAFrameAllocatesNothing(t *testing.T) {
	r := newRig(t, 4)
	r.stream()
	var f Fill
	frame, b := []byte("abcd"), uapi.Buffer{Type: capture, Memory: mmap}
	n := testing.AllocsPerRun(10, func() {
		r.Take(&f)
		_ = f.Write(frame)
		r.Finish(&f, Stamp{})
		if r.Dequeue(r, r.client, &b, nil) != nil || r.Enqueue(r, r.client, &b, nil) != nil {
			t.Fatal("the buffer did not go round")
		}
	})
	if n != 0 {
		t.Errorf("%v allocations for a frame", n)
	}
}
