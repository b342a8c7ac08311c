package api

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/inspect/status"
)

// Client talks to a daemon.
type Client struct {
	// Socket may be empty for the one in the environment, else that of serve, else the
	// user's only daemon.
	Socket string
}

func dial(path string) (*net.UnixConn, error) {
	return net.DialUnix("unix", nil, &net.UnixAddr{Net: "unix", Name: path})
}

// Connect opens a connection, or says why there is none.
func (c Client) Connect() (net.Conn, error) {
	path, err := c.path(true)
	if err != nil {
		return nil, err
	}
	conn, err := connect(path)
	if err != nil {
		return nil, err
	}
	return conn, nil
}

func connect(path string) (*net.UnixConn, error) {
	conn, err := dial(path)
	switch {
	case errors.Is(err, unix.ENOENT), errors.Is(err, unix.ECONNREFUSED):
		return nil, fmt.Errorf("no daemon listens on %s; start `vsubdevd run` or `vsubdevd serve`, or give --socket", path)
	case errors.Is(err, unix.EACCES):
		return nil, fmt.Errorf("%s is only for the user who started the daemon, and for root", path)
	}
	return conn, err
}

func (c Client) request(method, route string, body []byte) (io.ReadCloser, error) {
	conn, err := c.Connect()
	if err != nil {
		return nil, err
	}
	return roundTrip(conn, method, "/v1/"+route, body)
}

func roundTrip(conn net.Conn, method, path string, body []byte) (io.ReadCloser, error) {
	request, err := http.NewRequest(method, "http://localhost"+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	transport := http.Transport{
		DialContext:       func(context.Context, string, string) (net.Conn, error) { return conn, nil },
		DisableKeepAlives: true,
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, fmt.Errorf("the daemon gave no answer: %w", err)
	}
	if response.StatusCode > http.StatusOK {
		var f failure
		_ = json.NewDecoder(response.Body).Decode(&f) // the status stands in
		return nil, errors.Join(errors.New(cmp.Or(f.Error, response.Status)), response.Body.Close())
	}
	return response.Body, nil
}

func exchange[Out, In any](c Client, method, route string, in In) (out Out, err error) {
	body, err := json.Marshal(in)
	if err != nil {
		return out, err
	}
	answer, err := c.request(method, route, body)
	if err != nil {
		return out, err
	}
	err = json.NewDecoder(answer).Decode(&out)
	return out, errors.Join(err, answer.Close())
}

func send[In any](c Client, method, route string, in In) error {
	_, err := exchange[nothing](c, method, route, in)
	return err
}

// Status describes every board.
func (c Client) Status() (status.Status, error) {
	return exchange[status.Status](c, "GET", "status", nothing{})
}

// Trace returns JSON Lines of the calls from now on.
func (c Client) Trace() (io.ReadCloser, error) { return c.request("GET", "trace", nil) }

// Faults lists the faults.
func (c Client) Faults() ([]fault.Info, error) {
	return exchange[[]fault.Info](c, "GET", "faults", nothing{})
}

// AddFault puts a fault in force.
func (c Client) AddFault(spec fault.Spec) (fault.Info, error) {
	return exchange[fault.Info](c, "POST", "faults", spec)
}

// RemoveFault removes one fault.
func (c Client) RemoveFault(id uint64) error {
	return send(c, "DELETE", fmt.Sprint("faults/", id), nothing{})
}

// ClearFaults removes every fault.
func (c Client) ClearFaults() error { return send(c, "DELETE", "faults", nothing{}) }

// Reset returns every board to its profile.
func (c Client) Reset() error { return send(c, "POST", "reset", nothing{}) }

// Unplug takes an entity or a board away, or with no name every board.
func (c Client) Unplug(entity string) error {
	return send(c, "POST", "unplug", entityBody{entity})
}

// Plug brings back what Unplug took.
func (c Client) Plug(entity string) error {
	return send(c, "POST", "plug", entityBody{entity})
}

// PlugRenumbered is Plug for hardware whose video nodes come back under other numbers.
func (c Client) PlugRenumbered(entity string) error {
	return send(c, "POST", "plug", plugBody{entityBody{entity}, true})
}

// Signal changes what is on a digital video input.
func (c Client) Signal(entity, timings string) error {
	return send(c, "POST", "signal", signalBody{entity, timings})
}

// Set changes a control from the hardware's side.
func (c Client) Set(entity, control, text string) error {
	return send(c, "POST", "set", setBody{entity, control, value(text)})
}

// Scene changes what lies in front of sources, and describes it.
func (c Client) Scene(change daemon.SceneChange) ([]daemon.Scene, error) {
	return exchange[[]daemon.Scene](c, "POST", "scene", change)
}
