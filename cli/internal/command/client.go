package command

import (
	"encoding/json"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
)

const entityHelp = `

ENTITY is an entity's name or id, or its node. Where boards share a name, give the
node, or the media node and the name: "media1:Sensor A".`

// withClient makes cmd a client of a running daemon.
func withClient(cmd *cobra.Command, run func(c api.Client, args []string, out io.Writer) error) *cobra.Command {
	var client api.Client
	cmd.Flags().StringVar(&client.Socket, "socket", "", "the daemon's control socket, by `PATH` (default $"+api.Variable+", else "+api.DefaultPath+", else your only daemon)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return run(client, args, cmd.OutOrStdout()) }
	return cmd
}

// optionalEntity keeps an unset shell variable from standing for every board.
func optionalEntity(cmd *cobra.Command, args []string) error {
	if len(args) == 1 && args[0] == "" {
		return errors.New("ENTITY is empty; leave it out to mean every board")
	}
	return cobra.MaximumNArgs(1)(cmd, args)
}

func printJSON[T any](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
