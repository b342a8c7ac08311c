package command

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
)

func newSignal() *cobra.Command {
	return withClient(&cobra.Command{
		Use:   "signal ENTITY TIMINGS|none",
		Short: "Change or remove the signal on an HDMI input",
		Long: `Put CEA-861 or DMT timings on an input, or pull its cable. Clients get a
source-change event, and then query and set the timings themselves.` + entityHelp,
		Example: "  vsubdevd signal 'HDMI Bridge' 1280x720p60\n  vsubdevd signal 'HDMI Bridge' none",
		Args:    cobra.ExactArgs(2),
	}, func(c api.Client, args []string, _ io.Writer) error { return c.Signal(args[0], args[1]) })
}
