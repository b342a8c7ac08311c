// Client makes random calls on a media device and records them with their
// answers, or makes the calls of a recording again and records the answers.
//
//	client record MEDIA TAPE [-seed N] [-calls N] [-video] [-mmap] [-routing] [-sensor] [-avoid 'KIND...']
//	client replay MEDIA TAPE ANSWERS CALLS
//
// For a device whose first entity is a sensor, these print its state, and what it
// allows in mid-stream:
//
//	client describe MEDIA
//	client streaming MEDIA
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/tests/differential/tape"
)

func main() {
	runtime.LockOSThread()
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "client:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	describe := map[string]func(*tape.Player) error{"describe": describeSensor, "streaming": describeStreaming}
	if len(args) < 5 && (len(args) != 2 || describe[args[0]] == nil) {
		return errors.New("usage: client record MEDIA TAPE FLAGS | replay MEDIA TAPE ANSWERS CALLS | describe MEDIA | streaming MEDIA")
	}
	player, err := tape.NewPlayer(args[1])
	if err != nil {
		return err
	}
	if len(args) == 2 {
		return describe[args[0]](player)
	}
	if args[0] == "replay" {
		calls, err := strconv.Atoi(args[4])
		if err != nil {
			return err
		}
		return tape.Write(args[3], func(put func(*tape.Step) error) error { return replay(player, args[2], calls, put) })
	}
	var p plan
	flags := flag.NewFlagSet("record", flag.ExitOnError)
	flags.Uint64Var(&p.seed, "seed", 0, "of the random calls")
	flags.IntVar(&p.calls, "calls", 0, "the least number of calls")
	flags.BoolVar(&p.video, "video", false, "use the video nodes too")
	flags.BoolVar(&p.mmap, "mmap", false, "use MMAP and DMABUF buffers too")
	flags.BoolVar(&p.routing, "routing", false, "keep to routes and streams")
	flags.BoolVar(&p.sensor, "sensor", false, "the device is one sensor")
	flags.Func("avoid", "kinds of call that the sensor must not get", func(kinds string) error {
		p.avoid = strings.Fields(kinds)
		return nil
	})
	_ = flags.Parse(args[3:]) // it exits
	return tape.Write(args[2], func(put func(*tape.Step) error) error { return record(player, p, put) })
}

func replay(player *tape.Player, path string, calls int, put func(*tape.Step) error) error {
	for step, err := range tape.Steps(path, calls) {
		if err != nil {
			return err
		}
		answer, err := player.Play(&step.Call)
		if err := errors.Join(err, put(&tape.Step{Answer: answer})); err != nil {
			return err
		}
	}
	return nil
}
