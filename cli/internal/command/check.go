package command

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/profile"
)

func newCheck() *cobra.Command {
	return &cobra.Command{
		Use:   "check FILE...",
		Short: "Validate profiles",
		Long: `Build the board of each profile without serving it. A fault is reported as
FILE:LINE:COLUMN on standard error, and makes the exit status 1.`,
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
			}
			return result
		},
	}
}
