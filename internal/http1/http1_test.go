package http1

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"
)

// echo answers with the request. /stream says "first", and ends with its context.
type echo struct{ streamEnded chan struct{} }

func (echo) Refuse(cause error) Answer {
	return Answer{Status: BadRequest, Type: "text/plain", Body: []byte(cause.Error())}
}

func (e echo) Answer(r Request) Answer {
	switch r.Path {
	case "/stream":
		return Answer{Status: OK, Type: "text/plain", Stream: func(wanted context.Context, to io.Writer) {
			_, _ = io.WriteString(to, "first")
			<-wanted.Done()
			e.streamEnded <- struct{}{}
		}}
	case "/unread":
		return Answer{Status: NotFound, Type: "text/plain"}
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return e.Refuse(err)
	}
	return Answer{Status: OK, Type: "text/plain", Body: fmt.Appendf(nil, "%s %s?%s <%s>", r.Method, r.Path, r.Query, body)}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type server struct {
	echo
	path  string
	stop  func(time.Duration)
	dials atomic.Int32
	peer  http.Client
}

func serve(t *testing.T) *server {
	s := &server{echo: echo{make(chan struct{}, 1)}, path: filepath.Join(t.TempDir(), "s")}
	s.stop = Serve(must(net.Listen("unix", s.path)), s.echo)
	s.peer.Transport = &http.Transport{ExpectContinueTimeout: time.Hour, MaxConnsPerHost: 1, DialContext: func(context.Context, string, string) (net.Conn, error) {
		s.dials.Add(1)
		return net.Dial("unix", s.path)
	}}
	t.Cleanup(func() { s.stop(time.Minute) })
	return s
}

func TestWithTheStandardClient(t *testing.T) {
	s := serve(t)
	large := strings.Repeat("x", 3<<20)
	for _, c := range []struct {
		method, target string
		body           io.Reader
		header         http.Header
		want           string
	}{
		{"GET", "/a%20b?c=d", nil, nil, "200 OK GET /a b?c=d <>"},
		{"POST", "/sized", strings.NewReader("body"), nil, "200 OK POST /sized? <body>"},
		{"POST", "/chunked", iotest.OneByteReader(strings.NewReader("body")), nil, "200 OK POST /chunked? <body>"},
		{"POST", "/asking", strings.NewReader("body"), http.Header{"Expect": {"100-continue"}}, "200 OK POST /asking? <body>"},
		{"POST", "/unread", strings.NewReader(large), nil, "404 Not Found "},
		{"HEAD", "/", nil, nil, "200 OK "},
		{"POST", "/large", strings.NewReader(large), nil, "200 OK POST /large? <" + large + ">"},
	} {
		request := must(http.NewRequest(c.method, "http://localhost"+c.target, c.body))
		request.Header = c.header
		response, err := s.peer.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		if got := response.Status + " " + string(must(io.ReadAll(response.Body))); got != c.want || response.Body.Close() != nil {
			t.Errorf("%s %s: %.100s", c.method, c.target, got)
		}
	}
	if n := s.dials.Load(); n != 1 {
		t.Errorf("the requests took %d connections", n)
	}
}

func TestAStreamEndsWithEitherSide(t *testing.T) {
	s := serve(t)
	open := func() io.ReadCloser {
		response, err := s.peer.Get("http://localhost/stream")
		if err != nil {
			t.Fatal(err)
		}
		must(io.ReadFull(response.Body, make([]byte, len("first"))))
		return response.Body
	}
	must(0, open().Close())
	<-s.streamEnded

	stream := open()
	s.stop(time.Minute)
	if rest, err := io.ReadAll(stream); len(rest) != 0 || err != nil {
		t.Errorf("after the server's end: %q, %v", rest, err)
	}
}

func TestStopDoesNotWaitForAClientThatIsStuck(t *testing.T) {
	s := serve(t)
	conn := must(net.Dial("unix", s.path))
	defer func() { _ = conn.Close() }()
	must(fmt.Fprintf(conn, "POST / HTTP/1.1\r\nContent-Length: %d\r\n\r\n%s", 8<<20, make([]byte, 8<<20)))
	must(conn.Read(make([]byte, 1)))
	s.stop(time.Millisecond)
	if _, err := conn.Write(make([]byte, 8<<20)); err == nil {
		t.Error("the connection is still served")
	}
}

// converse returns all that a connection answers to its input.
func converse(input string) []byte {
	var output bytes.Buffer
	c := connection{to: &output, from: bufio.NewReader(strings.NewReader(input)), handler: echo{make(chan struct{}, 1)}}
	for c.exchange(context.Background()) {
	}
	return output.Bytes()
}

var conversations = map[string]string{
	"GET /a HTTP/1.0\n\nGET /b HTTP/1.0\n\n": "close\r\n\r\nGET /a? <>",
	"GET /stream HTTP/1.0\r\n\r\n":           "close\r\n\r\nfirst",
	"GET /stream HTTP/1.1\r\n\r\n":           "5\r\nfirst\r\n0\r\n\r\n",
	"HEAD /stream HTTP/1.1\r\n\r\n":          "close\r\n\r\n",
	"PUT /a HTTP/1.1\r\nCONTENT-length:  1 \r\n\r\nx\r\nGET http://h/b HTTP/1.1\r\n\r\n":        "GET /b? <>",
	"GET /a HTTP/1.1\r\nConnection: TE, Close\r\n\r\nGET /b HTTP/1.1\r\n\r\n":                   "GET /a? <>",
	"PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1;a=b\r\nx\r\n0\r\nTrailer: 1\r\n\r\n": "<x>",
	"PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nxy\r\n0\r\n\r\n":                  "longer than its size",
	"PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n-1\r\n":                                "not the size of a chunk",
	"PUT / HTTP/1.1\r\nTransfer-Encoding: gzip\r\n\r\n":                                         "chunked is",
	"PUT / HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nxx":                        "is not a length",
	"PUT / HTTP/1.1\r\nContent-Length: 9\r\n\r\nx":                                              "unexpected EOF",
	"GET / HTTP/1.1\r\nno colon\r\n\r\n":                                                        "is not NAME: VALUE",
	"status\n\n":                                                                                "such as GET /v1/status HTTP/1.1",
	"GET status HTTP/1.1\r\n\r\n":                                                               "invalid URI for request",
}

func TestRequestsByHand(t *testing.T) {
	for input, end := range conversations {
		if got := converse(input); !bytes.HasSuffix(got, []byte(end)) {
			t.Errorf("%q is answered with %q", input, got)
		}
	}
	if got := converse("GET / HTTP/1.1\r\n" + strings.Repeat("a: b\r\n", maxHead/5)); !bytes.HasSuffix(got, []byte("limit of 1 MiB")) {
		t.Errorf("an endless head is answered with %q", got)
	}
}

func FuzzServer(f *testing.F) {
	for input := range conversations {
		f.Add(input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		output := converse(input)
		response, err := http.ReadResponse(bufio.NewReader(bytes.NewReader(output)), &http.Request{Method: "HEAD"})
		if err == nil {
			err = response.Body.Close()
		}
		if err != nil && input != "" {
			t.Errorf("%v in %q", err, output)
		}
	})
}

func TestAskTellsAWholeAnswerFromOneCutShort(t *testing.T) {
	const chunked = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n"
	for answer, want := range map[string]error{chunked + "0\r\n\r\n": nil, chunked: io.ErrUnexpectedEOF} {
		var sent bytes.Buffer
		status, body, err := Ask(struct {
			io.Reader
			io.Writer
		}{strings.NewReader(answer), &sent}, "POST", "/a", []byte("x"))
		if text, readErr := io.ReadAll(body); status != OK || err != nil || string(text) != "ab" || !errors.Is(readErr, want) {
			t.Errorf("%q: %v, %v, %q, %v", answer, status, err, text, readErr)
		}
		if request := must(http.ReadRequest(bufio.NewReader(&sent))); request.URL.Path != "/a" || string(must(io.ReadAll(request.Body))) != "x" {
			t.Errorf("the request reads as %+v", request)
		}
	}
}
