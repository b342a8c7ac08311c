package fault

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/pipeline"
)

// Info is a fault and what it has done.
type Info struct {
	ID uint64 `json:"id"`
	// Board is the path of the board's media node.
	Board string `json:"board"`
	Spec
	// Seen counts the calls or frames that matched, and Hit those that it changed.
	Seen uint64 `json:"seen"`
	Hit  uint64 `json:"hit"`
}

func (i Info) String() string {
	return fmt.Sprintf("%d: %q %v (hit %d of %d)", i.ID, i.Entity, i.Spec, i.Hit, i.Seen)
}

// Set is the faults of a daemon. It implements video.Faults. Its lock is taken
// after a board's.
type Set struct {
	// faults is replaced, never changed, so a call that meets none takes no lock.
	faults atomic.Pointer[[]*fault]

	mu     sync.Mutex
	lastID uint64
}

type fault struct {
	*Rule
	id uint64
	// refusal is nil for a fault without an errno.
	refusal error
	// removed is closed to end the delays in progress.
	removed chan struct{}

	// Guarded by Set.mu.
	seen, hit uint64
	// interrupted holds, by thread, when a delay that a signal cut short ends.
	interrupted map[int]time.Time
}

func (s *Set) all() []*fault {
	if list := s.faults.Load(); list != nil {
		return *list
	}
	return nil
}

// Add puts a rule in force, after those that are.
func (s *Set) Add(r *Rule) (Info, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.all()) >= MaxFaults {
		return Info{}, fmt.Errorf("there are %d faults already, which is the limit; clear them", MaxFaults)
	}
	s.lastID++
	f := &fault{Rule: r, id: s.lastID, removed: make(chan struct{}), interrupted: map[int]time.Time{}}
	if r.errno != 0 {
		f.refusal = devices.Refuse(r.errno, "injected by fault %d", f.id)
	}
	s.faults.Store(new(append(slices.Clip(s.all()), f)))
	return f.info(), nil
}

func (f *fault) info() Info {
	i := Info{ID: f.id, Board: f.Board.Node.Path, Spec: f.spec, Seen: f.seen, Hit: f.hit}
	if f.Entity == nil {
		i.Entity = i.Board
	}
	return i
}

// List returns the faults in the order in which they apply, spent ones too.
func (s *Set) List() []Info {
	s.mu.Lock()
	defer s.mu.Unlock()
	list := []Info{}
	for _, f := range s.all() {
		list = append(list, f.info())
	}
	return list
}

// Clear removes every fault. Calls that they delay go on at once.
func (s *Set) Clear() { s.remove(func(*fault) bool { return true }) }

// Remove is Clear for one fault, and tells whether there was such a one.
func (s *Set) Remove(id uint64) bool {
	return s.remove(func(f *fault) bool { return f.id == id })
}

func (s *Set) remove(chosen func(*fault) bool) (found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var kept []*fault
	for _, f := range s.all() {
		if chosen(f) {
			found = true
			close(f.removed)
		} else {
			kept = append(kept, f)
		}
	}
	s.faults.Store(&kept)
	return found
}

// due tells whether the next call or frame is to be hit.
func (f *fault) due() bool {
	return f.seen >= f.spec.After && (f.spec.Times == 0 || f.hit < f.spec.Times)
}

// count takes note of a call or frame that matches, and tells whether it is hit.
func (s *Set) count(f *fault) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	due := f.due()
	if f.seen++; due {
		f.hit++
	}
	return due
}

// StartStream implements video.Faults. The delays have passed by now, since they
// cannot be spent under the board's lock.
func (s *Set) StartStream(e *board.Entity) error {
	for _, f := range s.all() {
		if f.Entity == e && f.failsStart() && s.count(f) && f.refusal != nil {
			return fmt.Errorf("%q does not start: %w", e.Name, f.refusal)
		}
	}
	return nil
}

// Frame implements video.Faults.
func (s *Set) Frame(e *board.Entity) (worst pipeline.Outcome) {
	for _, f := range s.all() {
		if f.Entity == e && f.outcome != pipeline.Deliver && s.count(f) {
			worst = max(worst, f.outcome)
		}
	}
	return worst
}

// Delay implements video.Faults.
func (s *Set) Delay(e *board.Entity) (longest time.Duration) {
	for _, f := range s.all() {
		if f.Entity == e && f.spec.Frames == late && s.count(f) {
			longest = max(longest, f.delay)
		}
	}
	return longest
}
