package command

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
)

func newStatus() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show nodes, formats, routes, streams, faults and links that would fail",
		Long: `Show every board of a running daemon. A link that would fail VIDIOC_STREAMON is
marked MISMATCH, with a command that mends it. The JSON has the controls too.`,
		Example: "  vsubdevd status\n  vsubdevd status --json | jq '.boards[].mismatches'",
		Args:    cobra.NoArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	return withClient(cmd, func(c api.Client, _ []string, out io.Writer) error {
		s, err := c.Status()
		if err != nil {
			return err
		} else if *asJSON {
			return printJSON(out, s)
		}
		_, err = io.WriteString(out, s.Text())
		return err
	})
}
