// Queues makes seeded random calls on the buffer queues of a video node, and prints
// each with its answer. After each call it waits for the device to finish what it
// can, so that two devices with the same rules give the same lines.
//
//	queues NODE SEED CALLS
package main

import (
	"bufio"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strconv"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: queues NODE SEED CALLS")
	}
	seed, seedErr := strconv.ParseUint(os.Args[2], 10, 64)
	calls, callsErr := strconv.Atoi(os.Args[3])
	if seedErr != nil || callsErr != nil {
		log.Fatal("SEED and CALLS are numbers")
	}
	out := bufio.NewWriter(os.Stdout)
	c, err := newClient(os.Args[1], rand.New(rand.NewPCG(seed, 0)))
	for i := 0; i < calls && err == nil; i++ {
		_, _ = fmt.Fprintln(out, c.step()) // Flush reports it
		err = c.settle()
	}
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
	if err != nil {
		log.Fatal(err)
	}
}
