package command

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/profile"
)

func newCheck() *cobra.Command {
	return &cobra.Command{
		Use:   "check FILE...",
		Short: "Validate profiles",
		Long: `Build the board of each profile without serving it. A fault is reported as
FILE:LINE:COLUMN on standard error, and makes the exit status 1. A note there
says why a board cannot stream as it stands, with the commands that mend it, and
why libcamera would not list it. Notes do not change the exit status.`,
		Example: "  vsubdevd check my-board.yaml",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			var result exit
			for _, file := range files {
				p, err := profile.Load(file)
				if err != nil {
					cmd.PrintErrln(err)
					result.status = 1
					continue
				}
				if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: ok (entities: %d, links: %d)\n", file, len(p.Board.Entities), len(p.Board.Links)); err != nil {
					return err
				}
				for _, finding := range daemon.Review(p) {
					cmd.PrintErrf("%s: note: %v\n", file, finding)
				}
			}
			return result
		},
	}
}
