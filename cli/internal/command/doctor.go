package command

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/host/run"
	"github.com/vsubdev/vsubdev/internal/host/run/probe"
	"github.com/vsubdev/vsubdev/internal/host/serve"
	"github.com/vsubdev/vsubdev/internal/profile"
)

func newDoctor() *cobra.Command {
	var asClient bool
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Tell which ways in work here, and how to mend the others",
		Long: `Try run and serve as this user on this machine. Under run, a child opens, stats
and streams from a node. The exit status is 0 if at least one of them works.`,
		Example: "  vsubdevd doctor\n  sudo vsubdevd doctor",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if asClient {
				return probe.Try()
			}
			result := exit{status: 1}
			for _, way := range []struct {
				name  string
				check func() error
			}{{"run", checkRun}, {"serve", serve.Check}} {
				verdict := "works"
				if err := way.check(); err != nil {
					verdict = "does not work: " + err.Error()
				} else {
					result.status = 0
				}
				if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", way.name, verdict); err != nil {
					return err
				}
			}
			return result
		},
	}
	cmd.Flags().BoolVar(&asClient, clientFlag, false, "be the child that tries a node")
	_ = cmd.Flags().MarkHidden(clientFlag) // the flag exists
	return cmd
}

const clientFlag = "as-client"

// checkRun runs this program as a client of a small board.
func checkRun() error {
	board, err := profile.Parse("doctor", probe.Profile)
	if err != nil {
		return err
	}
	host, err := run.New(run.Options{})
	if err != nil {
		return err
	}
	defer host.Close()
	d, err := daemon.Start(host, []*daemon.Board{{Board: board.Board, Name: "doctor"}}, daemon.Options{Unpaced: true})
	if err != nil {
		return err
	}
	defer d.Close()
	status, err := host.Run([]string{"/proc/self/exe", "doctor", "--" + clientFlag}, os.Environ())
	if err == nil && status != 0 {
		return errors.New("the nodes appear, but a program cannot use them, as the line above says; use `sudo vsubdevd serve`")
	}
	return err
}
