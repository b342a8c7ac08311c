package command

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/host/dry"
	"github.com/vsubdev/vsubdev/internal/inspect/status"
)

// withStatus makes cmd show a running daemon's boards, or with -p those of profiles.
func withStatus(cmd *cobra.Command, show func(s status.Status, out io.Writer) error) *cobra.Command {
	flags := boardFlags{logLevel: "warning"}
	cmd.Flags().FuncP("profile", "p", "show a bundled profile or a YAML file as it starts, by `NAME|FILE`; repeatable", flags.appending(flags.fromProfile))
	flags.registerSensor(cmd)
	return withClient(cmd, func(c api.Client, _ []string, out io.Writer) error {
		read := c.Status
		if len(flags.sources) > 0 && c.Socket != "" {
			return errors.New("give either -p or --socket")
		} else if len(flags.sources) > 0 {
			read = flags.status
		} else if flags.sensor != "" {
			return errors.New("--sensor needs a board to go on; give -p")
		}
		s, err := read()
		if err != nil {
			return err
		}
		return show(s, out)
	})
}

// status describes the boards as run would start them.
func (f *boardFlags) status() (status.Status, error) {
	boards, err := f.load()
	if err != nil {
		return status.Status{}, err
	}
	d, err := daemon.Start(new(dry.Host), boards, f.options)
	if err != nil {
		return status.Status{}, err
	}
	defer d.Close()
	return d.Status(), nil
}
