package command

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/hardware/snapshot"
	"github.com/vsubdev/vsubdev/internal/profile"
)

func newSnapshot() *cobra.Command {
	return &cobra.Command{
		Use:   "snapshot NODE",
		Short: "Print the profile of a real device",
		Long: `Read a real media node and its whole graph, or one sub-device node, and print a
profile that stands in for it. Only reads and TRY calls are made, so it is safe
while the camera streams. Serial numbers are left out. Whatever the profile cannot
hold is a comment in it, and a warning on standard error.`,
		Example: `  vsubdevd snapshot /dev/media0 > board.yaml
  vsubdevd run -p board.yaml -- media-ctl -p`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			g, err := hardware.Discover(args[0])
			if err != nil {
				return err
			}
			s, err := snapshot.Take(g)
			if err != nil {
				return err
			}
			for _, warning := range s.Warnings {
				cmd.PrintErrln("vsubdevd: warning:", warning)
			}
			// A profile that needs mending is worth more than none.
			text := s.YAML()
			if _, err := io.WriteString(cmd.OutOrStdout(), text); err != nil {
				return err
			}
			if _, err := profile.Parse("the profile", text); err != nil {
				return fmt.Errorf("it needs mending before it can be served: %w", err)
			}
			return nil
		},
	}
}
