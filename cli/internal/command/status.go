package command

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/inspect/status"
)

func newStatus() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show nodes, formats, routes, streams, faults and links that would fail",
		Long: `Show every board of a running daemon, or with -p a board as it starts. A link that
would fail VIDIOC_STREAMON is marked MISMATCH, with a command that mends the
pipeline. The JSON has the controls too.`,
		Example: "  vsubdevd status -p vimc\n  vsubdevd status --json | jq '.boards[].mismatches'",
		Args:    cobra.NoArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	return withStatus(cmd, func(s status.Status, out io.Writer) error {
		if *asJSON {
			return printJSON(out, s)
		}
		_, err := io.WriteString(out, s.Text())
		return err
	})
}
