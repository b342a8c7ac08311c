package command

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
)

func newUnplug() *cobra.Command {
	return withClient(&cobra.Command{
		Use:   "unplug [ENTITY]",
		Short: "Take every board away, or one board or entity",
		Long: `Remove nodes and their sysfs entries. Open files give ENODEV from then on, and
blocked calls and pollers wake. A media node as ENTITY is its whole board.` + entityHelp,
		Example: "  vsubdevd unplug\n  vsubdevd unplug /dev/media1\n  vsubdevd unplug 'imx219 1-0010'",
		Args:    optionalEntity,
	}, func(c api.Client, args []string, _ io.Writer) error { return c.Unplug(cmp.Or(args...)) })
}

func newPlug() *cobra.Command {
	var renumber bool
	cmd := withClient(&cobra.Command{
		Use:   "plug [ENTITY]",
		Short: "Bring back what was unplugged",
		Long: `Bring back everything, or one board or entity, under the same node names and in
the state of its profile. Files that were open before must be opened again.` + entityHelp,
		Example: "  vsubdevd plug\n  vsubdevd plug --renumber /dev/video0\n  vsubdevd plug 'imx219 1-0010'",
		Args:    optionalEntity,
	}, func(c api.Client, args []string, _ io.Writer) error {
		if renumber {
			return c.PlugRenumbered(cmp.Or(args...))
		}
		return c.Plug(cmp.Or(args...))
	})
	cmd.Flags().BoolVar(&renumber, "renumber", false, "give the video nodes new numbers, as the kernel does while the old ones are open")
	return cmd
}
