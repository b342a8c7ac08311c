package command

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
)

func newReset() *cobra.Command {
	return withClient(&cobra.Command{
		Use:   "reset",
		Short: "Return every board to the state of its profile",
		Long: `Restore links, formats, routes, controls, signals and faults, and plug everything
in. Open files stay valid. A running stream gives EIO until it is stopped.`,
		Example: "  vsubdevd reset",
		Args:    cobra.NoArgs,
	}, func(c api.Client, _ []string, _ io.Writer) error { return c.Reset() })
}
