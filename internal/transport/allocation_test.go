//go:build !race

package transport

import (
	"strconv"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/toy"
)

// The race detector makes sync.Pool drop what it is given.
func TestCallsDoNotAllocate(t *testing.T) {
	server, dir := mounted(t)
	c := toy.Open(t, dir+"/mappable", unix.O_NONBLOCK)
	list := toy.ListOf(t, toy.Map(t, -1, 100))
	const rounds = 1000
	allocations := func() int {
		for range rounds {
			toy.Expect(t, "Walk", toy.Call(c, toy.Walk, list), 0)
			toy.Expect(t, "Take", c.Send(toy.Take, 0), unix.EAGAIN)
			toy.Expect(t, "Forget, which detaches", c.Send(toy.Forget, 0), 0)
		}
		n, err := strconv.Atoi(server.Order("allocations"))
		toy.Check(t, err)
		return n
	}
	// The order itself, and threads that the runtime starts, take a few.
	if before := allocations(); allocations()-before > rounds/2 {
		t.Error("the server allocates for every call")
	}
}
