package command

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/host/run"
	"github.com/vsubdev/vsubdev/internal/host/serve"
)

func newDoctor() *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Tell which ways in work here, and how to mend the others",
		Long: `Try run and serve as this user on this machine. The exit status is 0 if at
least one of them works.`,
		Example: "  vsubdevd doctor\n  sudo vsubdevd doctor",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			result := exit{status: 1}
			for _, way := range []struct {
				name  string
				check func() error
			}{{"run", run.Check}, {"serve", serve.Check}} {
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
}
