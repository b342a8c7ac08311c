package command

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/host/run"
)

// runFailed is env's status for a failure of its own.
const runFailed = 125

func newRun() *cobra.Command {
	var flags boardFlags
	var options run.Options
	cmd := &cobra.Command{
		Use:   "run [flags] [--] [COMMAND...]",
		Short: "Run a command that sees the board, without root",
		Long: `Run COMMAND, or else a shell, with the board's nodes in its /dev. Only COMMAND
and its children see them, and they do not see the machine's own cameras.

The exit status is COMMAND's. It is 125 if vsubdevd itself fails, 126 if COMMAND
cannot be started, and 127 if it is not found.`,
		Example: `  vsubdevd run -- media-ctl -p
  vsubdevd run -- v4l2-ctl -d /dev/v4l-subdev0 --list-ctrls
  vsubdevd run -p my-board.yaml -p hdmi -- ./camera-test`,
		RunE: func(_ *cobra.Command, argv []string) error {
			return runCommand(&flags, options, argv)
		},
	}
	cmd.Flags().SetInterspersed(false)
	flags.register(cmd, logrus.WarnLevel)
	cmd.Flags().BoolVar(&flags.options.NoHeap, "no-dma-heap", false, "leave out /dev/dma_heap/system, so that libcamera has no software ISP and gives raw frames")
	cmd.Flags().BoolVar(&options.StrictMmap, "strict-mmap", false, "refuse an mmap of a node at any wrong offset, such as 0; a signal can then interrupt a shared mmap of any file")
	return cmd
}

func runCommand(flags *boardFlags, options run.Options, argv []string) error {
	boards, err := flags.load()
	if err != nil {
		return err
	}
	host, err := run.New(options)
	if err != nil {
		return err
	}
	defer flags.finish()
	defer host.Close()
	d, err := flags.start(host, boards, flags.options, api.ListenAnywhere)
	if err != nil {
		return err
	}
	defer flags.stop(d)
	host.RemoveAtEnd(cmp.Or(flags.socket.Link, flags.socket.Path))
	if len(argv) == 0 {
		fmt.Fprint(os.Stderr, greeting(d))
	}
	status, err := host.Run(orShell(argv), flags.socket.Environ())
	return exit{status: status, err: err}
}

func orShell(argv []string) []string {
	if len(argv) == 0 {
		return []string{cmp.Or(os.Getenv("SHELL"), "/bin/sh")}
	}
	return argv
}

// greeting tells the user of a shell what it has.
func greeting(d *daemon.Daemon) string {
	var text strings.Builder
	for _, b := range d.Boards {
		var paths []string
		for _, n := range b.Nodes {
			paths = append(paths, n.Place().Path)
		}
		slices.Sort(paths)
		const most = 12
		if len(paths) > most {
			paths = append(paths[:most], fmt.Sprintf("and %d more", len(paths)-most))
		}
		fmt.Fprintf(&text, "vsubdevd: this shell has the board %q: %s\n", b.Name, strings.Join(paths, " "))
	}
	text.WriteString("vsubdevd: `vsubdevd status` shows more, `vsubdevd exec` joins from another terminal, and `exit` leaves\n")
	return text.String()
}
