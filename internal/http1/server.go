package http1

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"strings"
	"sync"
	"time"
)

// Status is the code of an answer.
type Status int

// The statuses in use.
const (
	OK            Status = 200
	BadRequest    Status = 400
	NotFound      Status = 404
	InternalError Status = 500
)

func (s Status) String() string {
	reasons := map[Status]string{OK: "OK", BadRequest: "Bad Request", NotFound: "Not Found", InternalError: "Internal Server Error"}
	return fmt.Sprintf("%d %s", int(s), reasons[s])
}

// Request is a request whose head has arrived. HEAD is given as GET.
type Request struct {
	Method, Path, Query string
	Body                io.Reader
}

// Answer is what a request gets.
type Answer struct {
	Status Status
	Type   string
	Body   []byte
	// Stream, if set, takes the place of Body. It is always called, and has to return
	// when the context ends, with the client or the server.
	Stream func(context.Context, io.Writer)
}

// Handler decides on the answers. Its methods are called from several goroutines at once.
type Handler interface {
	Answer(Request) Answer
	// Refuse answers what is no request.
	Refuse(cause error) Answer
}

// acceptPause follows a failure to accept, such as for want of descriptors.
const acceptPause = 100 * time.Millisecond

// Serve answers requests until stop, which closes the listener, and gives the answers
// in progress some time to be read.
func Serve(listener net.Listener, handler Handler) (stop func(patience time.Duration)) {
	serving, end := context.WithCancel(context.Background())
	writing, abort := context.WithCancel(context.Background())
	var active sync.WaitGroup
	active.Go(func() {
		for {
			conn, err := listener.Accept()
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil {
				time.Sleep(acceptPause)
				continue
			}
			active.Go(func() {
				defer func() { _ = conn.Close() }()
				defer context.AfterFunc(serving, func() { _ = conn.SetReadDeadline(time.Now()) })()
				defer context.AfterFunc(writing, func() { _ = conn.Close() })()
				c := connection{to: conn, from: bufio.NewReader(conn), handler: handler}
				for c.exchange(serving) {
				}
			})
		}
	})
	return func(patience time.Duration) {
		end()
		_ = listener.Close()
		go func() {
			active.Wait()
			abort()
		}()
		select {
		case <-writing.Done():
		case <-time.After(patience):
			abort()
		}
	}
}

type connection struct {
	to      io.Writer
	from    *bufio.Reader
	handler Handler
}

// manner is how an answer has to be sent.
type manner struct {
	headOnly bool
	// old is HTTP/1.0, which has no chunks.
	old      bool
	keepOpen bool
}

// exchange answers one request, and reports whether another may follow.
func (c connection) exchange(serving context.Context) bool {
	if _, err := c.from.Peek(1); err != nil {
		return false
	}
	request, m, err := c.receive()
	if err != nil {
		return c.send(serving, c.handler.Refuse(err), manner{})
	}
	answer := c.handler.Answer(request)
	// An earlier answer would break the pipe of a client that is still sending.
	if _, err := io.Copy(io.Discard, request.Body); err != nil {
		m.keepOpen = false
	}
	return c.send(serving, answer, m)
}

func (c connection) receive() (r Request, m manner, err error) {
	h, err := readHead(c.from)
	if err != nil {
		return r, m, err
	}
	words := strings.Split(h.first, " ")
	if len(words) != 3 || !strings.HasPrefix(words[2], "HTTP/1.") {
		return r, m, fmt.Errorf("%.80q is not a request such as GET /v1/status HTTP/1.1", h.first)
	}
	target, err := url.ParseRequestURI(words[1])
	if err != nil {
		return r, m, err
	}
	r = Request{Method: words[0], Path: target.Path, Query: target.RawQuery}
	m = manner{headOnly: r.Method == "HEAD", old: words[2] == "HTTP/1.0"}
	m.keepOpen = !m.old && !h.lists("connection", "close")
	if m.headOnly {
		r.Method = "GET"
	}
	if r.Body, err = h.body(c.from); err == nil && !m.old && h.lists("expect", "100-continue") {
		_, err = io.WriteString(c.to, "HTTP/1.1 100 Continue\r\n\r\n")
	}
	return r, m, err
}

// send reports whether the connection stays open.
func (c connection) send(serving context.Context, a Answer, m manner) bool {
	text := fmt.Appendf(nil, "HTTP/1.1 %v\r\nContent-Type: %s\r\n", a.Status, a.Type)
	switch {
	case a.Stream == nil:
		text = fmt.Appendf(text, "Content-Length: %d\r\n", len(a.Body))
	case !m.old:
		text = append(text, "Transfer-Encoding: chunked\r\n"...)
	}
	if m.keepOpen = m.keepOpen && a.Stream == nil; !m.keepOpen {
		text = append(text, "Connection: close\r\n"...)
	}
	if text = append(text, "\r\n"...); !m.headOnly {
		text = append(text, a.Body...)
	}
	_, err := c.to.Write(text)
	if a.Stream != nil {
		c.stream(serving, a, m)
	}
	return m.keepOpen && err == nil
}

func (c connection) stream(serving context.Context, a Answer, m manner) {
	wanted, end := context.WithCancel(serving)
	defer end()
	go func() {
		_, _ = io.Copy(io.Discard, c.from)
		end()
	}()
	switch {
	case m.headOnly:
		end()
		a.Stream(wanted, io.Discard)
	case m.old:
		a.Stream(wanted, c.to)
	default:
		a.Stream(wanted, chunks{c.to})
		chunks{c.to}.end()
	}
}
