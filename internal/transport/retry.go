package transport

import (
	"sync"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
)

// A CUSE ioctl arrives with no memory. The reply names the spans that the
// device has borrowed so far, and the kernel repeats the request with their
// contents: one more round for each level of pointers. A round does not say
// which spans it carries, so they are remembered, and compared with what the
// device borrows this time, since the client may have changed its pointers.

const (
	// errAgain is what Fetch returns when it needs another round.
	errAgain unix.Errno = 1 << 16
	// maxIovecs is FUSE_IOCTL_MAX_IOV; a span that goes both ways counts twice.
	maxIovecs = 256
	// maxRounds ends a call whose client keeps moving its pointers.
	maxRounds = 16
	// maxPlans bounds what is remembered. The kernel does not say when it
	// abandons a call over a bad pointer, so some plans are never collected.
	maxPlans = 1024
)

// A plan is the spans asked of the kernel, and how often the call has asked.
type plan struct {
	spans  []span
	rounds int
}

// A planKey tells the next round of a call from other requests. The thread is
// not enough, since all those outside the daemon's PID namespace are 0.
type planKey struct {
	conn             int32
	thread, request  uint32
	inSize, outSize  uint32
	handle, argument uint64
}

// retries holds the plans of the calls that are between two rounds.
type retries struct {
	mu    sync.Mutex
	plans map[planKey]plan
	spare [][]span
}

func (r *retries) remember(key planKey, regions []region, rounds int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.plans == nil {
		r.plans = map[planKey]plan{}
	}
	if len(r.plans) >= maxPlans {
		// Any will do: a call that loses its plan only starts over.
		for victim := range r.plans {
			delete(r.plans, victim)
			break
		}
	}
	var spans []span
	if last := len(r.spare) - 1; last >= 0 {
		spans, r.spare = r.spare[last], r.spare[:last]
	}
	for _, borrowed := range regions {
		spans = append(spans, borrowed.span)
	}
	r.plans[key] = plan{spans, rounds}
}

// collect moves the plan for key, if there is one, into an empty plan.
func (r *retries) collect(key planKey, into *plan) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	p, ok := r.plans[key]
	if !ok {
		return false
	}
	delete(r.plans, key)
	into.spans, into.rounds = append(into.spans, p.spans...), p.rounds
	if len(r.spare) < spareCalls {
		r.spare = append(r.spare, p.spans[:0])
	}
	return true
}

func (x *ioctl) planKey(inSize, outSize int) planKey {
	return planKey{x.conn.id, x.header.Pid, x.in.Cmd, uint32(inSize), uint32(outSize), x.in.Fh, x.in.Arg}
}

// argumentSpan is the argument as the request number describes it.
func (x *ioctl) argumentSpan() span {
	return span{x.in.Arg, x.Request().Size(), x.Request().Access()}
}

// recallPlan finds out which spans this round carries. The argument alone is
// known by its size, so most calls need nothing remembered.
func (x *ioctl) recallPlan() {
	x.granted = plan{spans: x.granted.spans[:0]}
	inSize, outSize := int(x.in.InSize), int(x.in.OutSize)
	if inSize == 0 && outSize == 0 || x.conn.loop.retries.collect(x.planKey(inSize, outSize), &x.granted) {
		return
	}
	argument := x.argumentSpan()
	if argument.sizeFor(chardev.In) == inSize && argument.sizeFor(chardev.Out) == outSize {
		x.granted.spans, x.granted.rounds = append(x.granted.spans, argument), 1
	}
}

func (s span) sizeFor(direction chardev.Access) int {
	if s.access&direction == 0 {
		return 0
	}
	return s.size
}

// measure returns how many bytes and spans go in one direction.
func measure(regions []region, direction chardev.Access) (size, count int) {
	for _, r := range regions {
		if r.access&direction != 0 {
			size += r.size
			count++
		}
	}
	return size, count
}

// fetchGranted fills the new regions, if they are what this round carries.
func (x *ioctl) fetchGranted() unix.Errno {
	for ; x.fetched < len(x.regions); x.fetched++ {
		r := x.regions[x.fetched]
		if x.fetched >= len(x.granted.spans) || x.granted.spans[x.fetched] != r.span {
			return x.needRound()
		}
		if r.access&chardev.In != 0 {
			x.input = x.input[copy(r.buffer, x.input):]
		}
	}
	return 0
}

func (x *ioctl) needRound() unix.Errno {
	inSize, ins := measure(x.regions, chardev.In)
	outSize, outs := measure(x.regions, chardev.Out)
	switch {
	case max(inSize, outSize) > MaxTransfer || ins+outs > maxIovecs:
		return unix.ENOMEM
	case x.granted.rounds >= maxRounds:
		return unix.EFAULT
	}
	x.again = true
	return errAgain
}

// askAgain has the kernel repeat the request with everything borrowed so far.
func (x *ioctl) askAgain() {
	inSize, ins := measure(x.regions, chardev.In)
	outSize, outs := measure(x.regions, chardev.Out)
	if len(x.regions) > 1 || x.regions[0].span != x.argumentSpan() {
		x.conn.loop.retries.remember(x.planKey(inSize, outSize), x.regions, x.granted.rounds+1)
	}
	var vector ioctlIovec
	vectors := x.arena.take((ins + outs) * len(bytesOf(&vector)))[:0]
	for _, direction := range [...]chardev.Access{chardev.In, chardev.Out} {
		for _, r := range x.regions {
			if r.access&direction != 0 {
				vector = ioctlIovec{r.address, uint64(r.size)}
				vectors = append(vectors, bytesOf(&vector)...)
			}
		}
	}
	x.reply(bytesOf(&fuse.IoctlOut{Flags: fuse.IOCTL_RETRY, InIovs: uint32(ins), OutIovs: uint32(outs)}), vectors)
}

// gatherOutput lines up the Out buffers as the kernel will scatter them.
func (x *ioctl) gatherOutput(regions []region) []byte {
	size, _ := measure(regions, chardev.Out)
	output := x.arena.take(size)[:0]
	for _, r := range regions {
		if r.access&chardev.Out != 0 {
			output = append(output, r.buffer...)
		}
	}
	return output
}
