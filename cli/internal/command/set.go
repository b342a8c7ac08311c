package command

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
)

func newSet() *cobra.Command {
	return withClient(&cobra.Command{
		Use:   "set ENTITY CONTROL=VALUE",
		Short: "Set a control from the hardware's side",
		Long: `Change a control as the hardware would, even a read-only or volatile one. VALUE is
a number, a menu item or a string; commas part the elements of an array.` + entityHelp,
		Example: "  vsubdevd set 'HDMI Bridge' power_present=0",
		Args:    cobra.ExactArgs(2),
	}, func(c api.Client, args []string, _ io.Writer) error {
		name, value, ok := strings.Cut(args[1], "=")
		if !ok {
			return fmt.Errorf("%q is not CONTROL=VALUE", args[1])
		}
		return c.Set(args[0], name, value)
	})
}
