// Daemon has the outward habits of vsubdevd and no devices. Its one argument
// after run or serve says how to misbehave, so that the bench's checks can be
// seen to fire.
package main

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

func main() {
	command, manner := os.Args[1], os.Args[2]
	fmt.Fprintf(os.Stderr, "already started: %s %q\n", command, manner)
	switch manner {
	case "refuse":
		os.Exit(125)
	case "race":
		race()
	}
	if command == "run" {
		args := os.Args[4:]
		panic(syscall.Exec("/bin/"+args[0], args, os.Environ()))
	}

	stop := make(chan os.Signal, 1)
	signal.Notify(stop, syscall.SIGTERM)
	time.Sleep(300 * time.Millisecond) // a bench that does not wait gets ahead
	fmt.Fprintln(os.Stderr, "ready")
	<-stop
	if manner == "unclean" {
		os.Exit(3)
	}
	fmt.Fprintln(os.Stderr, "stopped")
}

func race() {
	shared, done := 0, make(chan bool)
	go func() { shared++; close(done) }()
	shared++
	<-done
}
