package command

import (
	"cmp"
	"os"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/host/run"
)

// runFailed is env's status for a failure of its own.
const runFailed = 125

func newRun() *cobra.Command {
	var flags boardFlags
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
			if len(argv) == 0 {
				argv = []string{cmp.Or(os.Getenv("SHELL"), "/bin/sh")}
			}
			return runCommand(&flags, argv)
		},
	}
	cmd.Flags().SetInterspersed(false)
	flags.register(cmd, logrus.WarnLevel)
	cmd.Flags().BoolVar(&flags.options.NoHeap, "no-dma-heap", false, "leave out /dev/dma_heap/system, so that libcamera has no software ISP and gives raw frames")
	return cmd
}

func runCommand(flags *boardFlags, argv []string) error {
	boards, err := flags.load()
	if err != nil {
		return err
	}
	host, err := run.New()
	if err != nil {
		return err
	}
	defer flags.finish()
	defer host.Close()
	d, err := flags.start(host, boards, flags.options, func() (*api.Socket, error) {
		socket, err := api.ListenAnywhere()
		if err == nil {
			host.RemoveAtEnd(socket.Path)
		}
		return socket, err
	})
	if err != nil {
		return err
	}
	defer flags.stop(d)
	status, err := host.Run(argv, flags.socket.Environ())
	return exit{status: status, err: err}
}
