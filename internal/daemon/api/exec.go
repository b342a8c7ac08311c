package api

import (
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
)

// The one route whose connection does not go on as HTTP.
const execPath = "/v1/exec"

var errNotOwner = errors.New("only the user who started a `run` can join it")

// exec hands the connection over to Admit.
func (s *Socket) exec(w http.ResponseWriter, r *http.Request) {
	if s.Admit == nil {
		refuse(errors.New("this daemon is no `run`: every program sees its nodes already"))(w, r)
		return
	}
	hijacked, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		refuse(err)(w, r)
		return
	}
	conn := hijacked.(*net.UnixConn)
	defer func() { _ = conn.Close() }()
	if !sameUser(conn) {
		return
	}
	file, err := conn.File()
	if err != nil {
		return
	}
	defer func() { _ = file.Close() }()
	if _, err := io.WriteString(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: vsubdevd-exec\r\n\r\n"); err == nil {
		s.Admit(file)
	}
}

// Exec returns a connection that a `run` has passed to its Socket.Admit, and this process's
// environment as that run's command would have it.
func (c Client) Exec() (joined *os.File, env []string, err error) {
	path, err := c.path(false)
	if err != nil {
		return nil, nil, err
	}
	conn, err := connect(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = conn.Close() }()
	// Not even root: its terminal and environment would go to another user's process.
	if !sameUser(conn) {
		return nil, nil, errNotOwner
	}
	if _, err := roundTrip(conn, "POST", execPath, nil); err != nil {
		return nil, nil, err
	}
	if path, err = filepath.Abs(path); err != nil {
		return nil, nil, err
	}
	joined, err = conn.File()
	return joined, environ(path), err
}

func sameUser(conn *net.UnixConn) bool {
	other := peer(conn)
	return other != nil && int(other.Uid) == os.Geteuid()
}
