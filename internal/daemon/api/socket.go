// Package api is the control socket: HTTP and JSON for its owner alone, and
// a client of that. docs/control.md describes the routes.
package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/daemon"
)

// Variable names the socket in the environment.
const Variable = "VSUBDEVD_SOCKET"

// DefaultPath is where serve listens.
const DefaultPath = "/run/vsubdevd.sock"

// maxPath is the size of sun_path, less the NUL.
const maxPath = 107

// errTaken is the error of a socket that something else answers on.
var errTaken = errors.New("another daemon is listening there; give --socket another path")

// Socket is a listening socket that only its owner, and root, can use.
type Socket struct {
	Path string
	// Link is the one that Announce has made, if any.
	Link string
	// Admit, if set before Serve, gets the connection of each Client.Exec.
	Admit func(conn *os.File)

	listener net.Listener
	file     fs.FileInfo
	server   http.Server
}

// Listen makes a socket at path. It replaces one that a killed daemon has left.
func Listen(path string) (*Socket, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	defer lockFolder(filepath.Dir(path))()
	s, err := bind(path)
	if errors.Is(err, unix.EADDRINUSE) {
		if err = removeStale(path); err == nil {
			s, err = bind(path)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the control socket %s: %w", path, err)
	}
	return s, nil
}

// ListenDefault is Listen at DefaultPath or, if that cannot be had, anywhere.
func ListenDefault() (*Socket, error) {
	s, cause := Listen(DefaultPath)
	if cause == nil {
		return s, nil
	}
	s, err := ListenAnywhere()
	if err == nil {
		logrus.Warnf("%v; this daemon's is %s", cause, s.Path)
	}
	return s, err
}

// ListenAnywhere makes a socket of a new name among the temporary files.
func ListenAnywhere() (*Socket, error) {
	var first error
	for _, folder := range temporaryFolders() {
		s, err := bind(newName(folder))
		if err == nil {
			return s, nil
		}
		first = cmp.Or(first, fmt.Errorf("the control socket in %s: %w; give --socket a path", folder, err))
	}
	return nil, first
}

func bind(path string) (*Socket, error) {
	if len(path) > maxPath {
		return nil, fmt.Errorf("the path of a socket can have %d bytes at most", maxPath)
	}
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	socket := os.NewFile(uintptr(fd), path)
	defer func() { _ = socket.Close() }()
	// The file is born with the socket's mode, so it is never open to others.
	if err := unix.Fchmod(fd, 0o600); err != nil {
		return nil, err
	}
	if err := unix.Bind(fd, &unix.SockaddrUnix{Name: path}); err != nil {
		return nil, err
	}
	s := &Socket{Path: path}
	if s.file, err = os.Lstat(path); err == nil {
		err = unix.Listen(fd, unix.SOMAXCONN)
	}
	if err == nil {
		s.listener, err = net.FileListener(socket)
	}
	if err != nil {
		return nil, errors.Join(err, os.Remove(path))
	}
	return s, nil
}

// lockFolder keeps two daemons that start at once from taking each other's socket
// for a stale one. Anybody could hold the lock, so it is not awaited for long.
func lockFolder(path string) (unlock func()) {
	const tries, pause = 500, 10 * time.Millisecond
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_DIRECTORY|unix.O_CLOEXEC, 0)
	if err != nil {
		return func() {}
	}
	for i := 0; i < tries && errors.Is(unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK); i++ {
		time.Sleep(pause)
	}
	return func() { _ = unix.Close(fd) }
}

func removeStale(path string) error {
	if file, err := os.Lstat(path); err == nil && file.Mode().Type() != fs.ModeSocket {
		return errors.New("a file that is no socket has that name")
	}
	conn, err := dial(path)
	if errors.Is(err, unix.ECONNREFUSED) {
		return os.Remove(path)
	} else if errors.Is(err, unix.ENOENT) {
		return nil
	} else if err == nil {
		_ = conn.Close()
	}
	return errTaken
}

// Serve answers requests until the socket is closed.
func (s *Socket) Serve(d *daemon.Daemon) {
	// A stream, such as a trace, ends with its request's context.
	serving, end := context.WithCancel(context.Background())
	s.server.RegisterOnShutdown(end)
	s.server.BaseContext = func(net.Listener) context.Context { return serving }
	s.server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost && r.URL.Path == execPath {
			s.exec(w, r)
		} else {
			routes{d}.ServeHTTP(w, r)
		}
	})
	listener := owned{s.listener}
	go func() { _ = s.server.Serve(listener) }() // It returns when the socket is closed.
}

// patience is how long a daemon that ends waits for its answers to be read.
const patience = 2 * time.Second

// Close removes the socket, unless another file has taken its name, and lets the
// requests in progress end. It may be repeated.
func (s *Socket) Close() {
	if s.listener == nil {
		return
	}
	if file, err := os.Lstat(s.Path); err == nil && os.SameFile(file, s.file) {
		_ = os.Remove(s.Path)
	}
	if s.Link != "" {
		_ = os.Remove(s.Link)
	}
	waiting, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if s.server.Shutdown(waiting) != nil {
		_ = s.server.Close()
	}
	_ = s.listener.Close()
	s.listener = nil
}

// Environ returns this process's environment, with the socket in it.
func (s *Socket) Environ() []string { return environ(s.Path) }

func environ(socket string) []string {
	inherited := slices.DeleteFunc(os.Environ(), func(pair string) bool { return strings.HasPrefix(pair, Variable+"=") })
	return append(inherited, Variable+"="+socket)
}

// owned turns away other users, whatever has become of the file's mode.
type owned struct{ net.Listener }

func (l owned) Accept() (net.Conn, error) {
	for {
		conn, err := l.Listener.Accept()
		if err != nil || fromOwner(conn.(*net.UnixConn)) {
			return conn, err
		}
		_ = conn.Close()
	}
}

func fromOwner(conn *net.UnixConn) bool {
	client := peer(conn)
	return client != nil && (client.Uid == 0 || int(client.Uid) == os.Geteuid())
}

// peer returns nil if it cannot tell who is at the other end.
func peer(conn *net.UnixConn) (other *unix.Ucred) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			if found, err := unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED); err == nil {
				other = found
			}
		})
	}
	return other
}
