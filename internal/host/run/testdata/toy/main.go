// Toy is `vsubdevd run` with slots that a script can hide and show:
//
//	toy run [-label TEXT] [-expose NODE] [-private] -- COMMAND
//
// It obeys lines such as "hide 1" on the FIFO $ORDERS, and answers each with a
// line on the FIFO $ANSWERS. The slots are media0, v4l-subdev0 (a sensor) and
// video0.
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run"
	"github.com/vsubdev/vsubdev/tests/toy"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func obey(orders, answers *os.File, slots []host.Slot) {
	for {
		var verb string
		var n int
		_, err := fmt.Fscanln(orders, &verb, &n)
		check(err)
		_, err = fmt.Fprintln(answers, map[string]func() error{"hide": slots[n].Hide, "show": slots[n].Show}[verb]())
		check(err)
	}
}

func main() {
	run.Main()
	label := flag.String("label", "toy 1-0010", "the text of every name")
	expose := flag.String("expose", "", "a real node for the board")
	private := flag.Bool("private", false, "only root and group 44 may open video0")
	check(flag.CommandLine.Parse(os.Args[2:]))

	box, err := run.New(run.Options{})
	check(err)
	board := &host.Board{Driver: "toy", Model: *label, BusInfo: "platform:" + *label}
	nodes := []host.Node{{Class: host.Media}, {Class: host.Subdev, Sensor: true}, {Class: host.Video}}
	if *private {
		nodes[2].Ceiling = &host.Permissions{Mode: 0o660, GID: 44}
	}
	var slots []host.Slot
	for _, node := range nodes {
		node.Board, node.Label, node.Device = board, *label, new(toy.Device)
		slot, err := box.Add(node)
		check(err)
		check(slot.Show())
		slots = append(slots, slot)
	}
	if *expose != "" {
		place, err := box.Expose(*expose, board)
		check(err)
		check(os.Setenv("EXPOSED", place.Path))
	}
	if name := os.Getenv("ORDERS"); name != "" {
		orders, err := os.OpenFile(name, os.O_RDWR, 0)
		check(err)
		answers, err := os.OpenFile(os.Getenv("ANSWERS"), os.O_RDWR, 0)
		check(err)
		go obey(orders, answers, slots)
	}
	status, err := box.Run(flag.Args(), os.Environ())
	check(err)
	box.Close()
	os.Exit(status)
}
