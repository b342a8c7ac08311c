package command

import (
	"fmt"
	"os"
	"runtime"

	"github.com/sirupsen/logrus"
	"github.com/spf13/pflag"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/daemon/page"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run"
)

// instruments is the control socket, the trace file and the live page of run and serve.
type instruments struct {
	socketPath, tracePath, pageAddress string

	socket      *api.Socket
	page        *page.Server
	finishTrace func() error
}

func (in *instruments) register(flags *pflag.FlagSet) {
	flags.StringVar(&in.socketPath, "socket", "", "listen for status, fault and the other commands on this `PATH`")
	flags.StringVar(&in.tracePath, "trace", "", "write every call to `FILE`, as JSON Lines")
	flags.StringVar(&in.pageAddress, "view", "", "serve the live page on a loopback `ADDRESS`, and print its link")
	flags.Lookup("view").NoOptDefVal = anyPort
}

// spareThreads lets the kernel, not Go, share the cores out. While frames are being made on
// all of them, Go would keep a client's call waiting for 10 ms.
const spareThreads = 4

// start shows the boards on a host, with the socket and the trace. Without --socket,
// byDefault makes the socket. stop comes before the host closes.
func (in *instruments) start(on host.Host, boards []*daemon.Board, options daemon.Options, byDefault func() (*api.Socket, error)) (d *daemon.Daemon, err error) {
	// A socket that is taken stops the daemon before it has done anything.
	if in.socketPath == "" {
		in.socket, err = byDefault()
	} else if in.socket, err = api.Listen(in.socketPath); err == nil {
		in.socket.Announce()
	}
	if err != nil {
		return nil, err
	}
	if in.pageAddress != "" {
		if in.page, err = page.Listen(in.pageAddress); err != nil {
			return nil, fmt.Errorf("--view: %w", err)
		}
	}
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads)
	if d, err = daemon.Start(on, boards, options); err != nil {
		return nil, err
	}
	if in.tracePath != "" {
		if in.finishTrace, err = d.Trace.ToFile(in.tracePath); err != nil {
			d.Close()
			return nil, fmt.Errorf("--trace: %w", err)
		}
	}
	if tree, ok := on.(*run.Host); ok {
		in.socket.Admit = tree.Admit
	}
	in.socket.Serve(d)
	if in.page != nil {
		in.page.Serve(api.Client{Socket: in.socket.Path}.Connect)
		fmt.Fprintln(os.Stderr, "vsubdevd: the live page is at", in.page.URL)
	}
	return d, nil
}

func (in *instruments) stop(d *daemon.Daemon) {
	in.socket.Close()
	d.Close()
}

// finish comes after the host has closed, so that the trace has the last close.
func (in *instruments) finish() {
	if in.socket != nil {
		in.socket.Close()
	}
	if in.page != nil {
		in.page.Close()
	}
	if in.finishTrace != nil {
		if err := in.finishTrace(); err != nil {
			logrus.Error(err)
		}
	}
}
