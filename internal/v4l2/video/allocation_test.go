//go:build !race

package video

import (
	"testing"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// The race detector makes sync.Pool drop what it is given.
func TestJobsDoNotAllocate(t *testing.T) {
	n := inlineBoard(t, "all: true", Options{Unpaced: true}, func(*devices.Job) {})
	sides := []side{
		n.open("Parameters").side(parameters).on(0), n.open("Statistics").side(statistics).on(0), n.open("Image").side(capture).on(0),
	}
	// The test's client allocates for each call.
	calls := testing.AllocsPerRun(20, func() {
		for range 2 * len(sides) {
			call(sides[0].client, 0, uapi.VIDIOC_QUERYBUF, uapi.Buffer{Type: parameters})
		}
	})
	all := testing.AllocsPerRun(50, func() {
		for _, s := range sides {
			s.put(0, 0)
		}
		for _, s := range sides {
			s.take()
		}
	})
	if all > calls {
		t.Errorf("%v allocations for a job", all-calls)
	}
}
