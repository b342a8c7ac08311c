package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"strconv"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/host/serve"
)

func newServe() *cobra.Command {
	var flags boardFlags
	var access serve.Options
	cmd := &cobra.Command{
		Use:   "serve [flags]",
		Short: "Make the board's nodes for the whole system, as root",
		Long: `Make real character devices through CUSE, beside any real cameras, until SIGTERM
or SIGINT. The log lists the nodes, and says "ready" once all can be opened.

CUSE has no mmap, and libcamera does not find these nodes: for those, use run.`,
		Example: `  sudo vsubdevd serve
  sudo vsubdevd serve -p mux -p hdmi --group plugdev`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return serveBoards(&flags, access) },
	}
	flags.register(cmd, logrus.InfoLevel)
	cmd.Flags().Func("mode", "the nodes' permissions, in `OCTAL` (default 0660)", func(text string) error {
		mode, err := strconv.ParseUint(text, 8, 9)
		if err != nil || mode == 0 {
			return errors.New("a mode is an octal number from 0001 to 0777")
		}
		access.Mode = fs.FileMode(mode)
		return nil
	})
	cmd.Flags().StringVar(&access.Group, "group", "", "the nodes' `GROUP`, by name or number (default video, if it exists)")
	return cmd
}

func serveBoards(flags *boardFlags, access serve.Options) (err error) {
	stop, cancel := signal.NotifyContext(context.Background(), unix.SIGTERM, unix.SIGINT, unix.SIGHUP)
	defer cancel()
	boards, err := flags.load()
	if err != nil {
		return err
	}
	host, err := serve.Open(access)
	if err != nil {
		return err
	}
	defer flags.finish()
	defer func() { err = errors.Join(err, host.Close()) }()
	flags.socketPath = cmp.Or(flags.socketPath, os.Getenv(api.Variable))
	d, err := flags.start(host, boards, flags.options, api.ListenDefault)
	if err != nil {
		return err
	}
	defer flags.stop(d)
	logNodes(d)
	logrus.WithField("socket", flags.socket.Path).Info("ready")
	if err := serve.NotifyReady(); err != nil {
		logrus.Warn(err)
	}
	<-stop.Done()
	return nil
}

func logNodes(d *daemon.Daemon) {
	for _, b := range d.Boards {
		for _, n := range b.Nodes {
			place := n.Place()
			entry := logrus.WithFields(logrus.Fields{"board": b.Name, "device": fmt.Sprint(place.Number.Major, ":", place.Number.Minor)})
			if n.Entity != nil {
				entry = entry.WithField("entity", n.Entity.Name)
			}
			entry.Info(place.Path)
		}
	}
}
