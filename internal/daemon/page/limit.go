package page

import (
	"net"
	"sync"
)

// maxConnections keeps those who lack the token from using up the daemon's descriptors.
const maxConnections = 128

// limited is a listener that hangs up on connections beyond the limit.
type limited struct {
	net.Listener
	open chan struct{}
}

func limit(l net.Listener) net.Listener { return limited{l, make(chan struct{}, maxConnections)} }

func (l limited) Accept() (net.Conn, error) {
	for {
		conn, err := l.Listener.Accept()
		if err != nil {
			return nil, err
		}
		select {
		case l.open <- struct{}{}:
			return &counted{conn, sync.OnceFunc(func() { <-l.open })}, nil
		default:
			_ = conn.Close()
		}
	}
}

type counted struct {
	net.Conn
	release func()
}

func (c *counted) Close() error {
	c.release()
	return c.Conn.Close()
}
