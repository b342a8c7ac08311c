package command

import (
	"fmt"

	"github.com/sirupsen/logrus"
	"github.com/spf13/pflag"

	"github.com/vsubdev/vsubdev/internal/control"
	"github.com/vsubdev/vsubdev/internal/daemon"
)

// instruments is the control socket and the trace file of run and serve.
type instruments struct {
	socketPath, tracePath string

	socket      *control.Socket
	finishTrace func() error
}

func (in *instruments) register(flags *pflag.FlagSet) {
	flags.StringVar(&in.socketPath, "socket", "", "listen for status, fault and the other commands on this `PATH`")
	flags.StringVar(&in.tracePath, "trace", "", "write every call to `FILE`, as JSON Lines")
}

// listen comes before the nodes, so that a socket that is taken stops the daemon
// before it has done anything.
func (in *instruments) listen(byDefault func() (*control.Socket, error)) (_ *control.Socket, err error) {
	if in.socketPath == "" {
		in.socket, err = byDefault()
	} else {
		in.socket, err = control.Listen(in.socketPath)
	}
	return in.socket, err
}

func (in *instruments) start(d *daemon.Daemon) (err error) {
	if in.tracePath != "" {
		if in.finishTrace, err = d.Trace.ToFile(in.tracePath); err != nil {
			return fmt.Errorf("--trace: %w", err)
		}
	}
	in.socket.Serve(d)
	return nil
}

// finish comes after the host has closed, so that the trace has the last close.
func (in *instruments) finish() {
	if in.socket != nil {
		in.socket.Close()
	}
	if in.finishTrace != nil {
		if err := in.finishTrace(); err != nil {
			logrus.Error(err)
		}
	}
}
