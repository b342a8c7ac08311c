package command

import (
	"context"
	"fmt"
	"io"
	"os/signal"

	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/daemon/page"
)

// anyPort is where the page listens by default.
const anyPort = "127.0.0.1:0"

func newView() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "view",
		Short: "Serve a live page of pictures, controls, faults and the trace",
		Long: `Serve the live page of a running daemon, and print its address. The page is on
loopback only, and whoever has that address can control the boards. With --view,
run and serve bring the page themselves.`,
		Example: `  vsubdevd run --view -- cam -c1 --capture
  sudo vsubdevd view --listen 127.0.0.1:8080`,
		Args: cobra.NoArgs,
	}
	address := cmd.Flags().String("listen", anyPort, "a loopback `ADDRESS`; port 0 is any that is free")
	return withClient(cmd, func(c api.Client, _ []string, out io.Writer) error {
		stop, cancel := signal.NotifyContext(context.Background(), unix.SIGTERM, unix.SIGINT, unix.SIGHUP)
		defer cancel()
		server, err := page.Listen(*address)
		if err != nil {
			return fmt.Errorf("--listen: %w", err)
		}
		defer server.Close()
		if _, err := c.Status(); err != nil {
			return err
		}
		server.Serve(c.Connect)
		if _, err := fmt.Fprintln(out, server.URL); err != nil {
			return err
		}
		<-stop.Done()
		return nil
	})
}
