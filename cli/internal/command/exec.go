package command

import (
	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/host/run"
)

func newExec() *cobra.Command {
	var client api.Client
	cmd := &cobra.Command{
		Use:   "exec [flags] [--] [COMMAND...]",
		Short: "Run a further command in a running `run`",
		Long: `Run COMMAND, or else a shell, beside the command of a "vsubdevd run" of yours, as
from a second terminal. It sees the same boards, and ends at the latest with that run.

The exit status is as for run.`,
		Example: "  vsubdevd exec -- cam --list\n  vsubdevd exec --socket /tmp/board.sock",
		RunE: func(_ *cobra.Command, argv []string) error {
			conn, env, err := client.Exec()
			if err != nil {
				return err
			}
			defer func() { _ = conn.Close() }()
			status, err := run.Join(conn, orShell(argv), env)
			return exit{status: status, err: err}
		},
	}
	cmd.Flags().SetInterspersed(false)
	cmd.Flags().StringVar(&client.Socket, "socket", "", "the run's control socket, by `PATH` (default $"+api.Variable+", or your only daemon)")
	return cmd
}
