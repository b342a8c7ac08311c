package transport

import (
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/toy"
)

// Where walkMemory puts things.
const (
	piecesAt = 1024
	dataAt   = 8192
)

// walkMemory lays out the argument of toy.Walk.
func walkMemory(pieces ...toy.Piece) []byte {
	memory := make([]byte, 1<<20)
	copy(memory, bytesOf(&toy.List{Pieces: piecesAt, Count: uint32(len(pieces))}))
	for i := range pieces {
		copy(memory[piecesAt+16*i:], bytesOf(&pieces[i]))
	}
	return memory
}

func TestOneRoundForEachLevelOfPointers(t *testing.T) {
	server := newServer(t)
	k, _ := fakeChannel(t, server, new(toy.Device))
	handle := k.mustOpen()
	many := make([]toy.Piece, maxIovecs/2)
	for i := range many {
		many[i] = toy.Piece{Address: dataAt, Size: 1}
	}
	for name, test := range map[string]struct {
		request uint32
		memory  []byte
		errno   unix.Errno
		rounds  int
	}{
		"no argument":    {toy.Post, nil, 0, 1},
		"output only":    {toy.Inspect, walkMemory(), 0, 2},
		"an empty array": {toy.Walk, walkMemory(), 0, 2},
		"an array":       {toy.Walk, walkMemory(toy.Piece{}), 0, 3},
		"two levels":     {toy.Walk, walkMemory(many[:100]...), 0, 4},
		"too many spans": {toy.Walk, walkMemory(many...), unix.ENOMEM, 3},
	} {
		errno, rounds := k.ioctl(handle, test.request, test.memory, nil)
		toy.Expect(t, name, errno, test.errno)
		toy.Expect(t, name+": rounds", rounds, test.rounds)
	}
	huge := toy.Piece{Address: dataAt, Size: 1 << 18}
	errno, _ := k.ioctl(handle, toy.Walk, walkMemory(huge, huge, huge, huge, huge, huge, huge, huge), nil)
	toy.Expect(t, "too many bytes", errno, unix.ENOMEM)
	toy.Expect(t, "plans left", countPlans(server), 0)
}

func countPlans(server *Server) int {
	server.loop.retries.mu.Lock()
	defer server.loop.retries.mu.Unlock()
	return len(server.loop.retries.plans)
}

func TestPointersThatMoveBetweenRounds(t *testing.T) {
	k, _ := fakeChannel(t, newServer(t), new(toy.Device))
	handle := k.mustOpen()
	for moves, want := range map[int]unix.Errno{4: 0, 1000: unix.EFAULT} {
		piece := toy.Piece{Address: dataAt, Size: 1}
		memory := walkMemory(piece)
		errno, rounds := k.ioctl(handle, toy.Walk, memory, func() {
			if piece.Address < dataAt+uint64(moves) {
				piece.Address++
				copy(memory[piecesAt:], bytesOf(&piece))
			}
		})
		toy.Expect(t, "result", errno, want)
		toy.Expect(t, "rounds are bounded", rounds <= maxRounds+1, true)
		for at := uint64(dataAt); at <= piece.Address; at++ {
			toy.Expect(t, "written only where the last pointer points", memory[at] == 1, errno == 0 && at == piece.Address)
		}
	}
}

func TestAbandonedCallsAreForgotten(t *testing.T) {
	server := newServer(t)
	k, _ := fakeChannel(t, server, new(toy.Device))
	handle := k.mustOpen()
	memory := walkMemory(toy.Piece{Address: dataAt, Size: 1})
	for thread := range uint32(maxPlans + 50) {
		k.caller.Pid = thread
		errno, _ := k.ioctl(handle, toy.Walk, memory[:dataAt], nil)
		toy.Expect(t, "a bad pointer", errno, unix.EFAULT)
	}
	toy.Expect(t, "plans", countPlans(server), maxPlans)
	errno, rounds := k.ioctl(handle, toy.Walk, memory, nil)
	toy.Expect(t, "the same thread's next call", errno, 0)
	toy.Expect(t, "rounds", rounds, 4)
}
