package http1

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Ask sends the one request of a connection to Serve, and returns the answer.
func Ask(conn io.ReadWriter, method, path string, body []byte) (Status, io.Reader, error) {
	// A refusal can come before the whole request has gone.
	_, sendErr := fmt.Fprintf(conn, "%s %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", method, path, len(body), body)
	from := bufio.NewReader(conn)
	h, err := readHead(from)
	if err != nil {
		return 0, nil, cmp.Or(sendErr, err)
	}
	version, rest, _ := strings.Cut(h.first, " ")
	code, _, _ := strings.Cut(rest, " ")
	status, err := strconv.Atoi(code)
	if err != nil || !strings.HasPrefix(version, "HTTP/1.") {
		return 0, nil, fmt.Errorf("%.80q is not HTTP", h.first)
	}
	answer, err := h.body(from)
	return Status(status), answer, err
}
