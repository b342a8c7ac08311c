package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/http1"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/inspect/status"
	"github.com/vsubdev/vsubdev/internal/inspect/trace"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

// The bodies of requests and answers that no other package defines.
type (
	nothing    struct{}
	entityBody struct {
		Entity string `json:"entity,omitempty"`
	}
	signalBody struct {
		Entity  string `json:"entity"`
		Timings string `json:"timings"`
	}
	setBody struct {
		Entity  string `json:"entity"`
		Control string `json:"control"`
		Value   value  `json:"value"`
	}
	failure struct {
		Error string `json:"error"`
	}
)

// value is the text of a control's value. It can be sent as a number, a boolean
// or a list of numbers too.
type value string

func (v *value) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(v))
	}
	*v = value(bytes.Trim(bytes.Join(bytes.Fields(data), nil), "[]"))
	return nil
}

// routes implements http1.Handler.
type routes struct{ *daemon.Daemon }

func (routes) Refuse(cause error) http1.Answer { return fail(http1.BadRequest, cause) }

func (d routes) Answer(r http1.Request) (answer http1.Answer) {
	defer func() {
		if cause := recover(); cause != nil {
			logrus.WithField("stack", string(debug.Stack())).Errorf("a request failed after a panic: %v", cause)
			answer = fail(http1.InternalError, fmt.Errorf("panic: %v", cause))
		}
	}()
	body, err := textfile.Read(r.Body)
	if err != nil {
		return d.Refuse(fmt.Errorf("the body: %w", err))
	} else if r.Query != "" {
		return d.Refuse(errors.New("arguments go in a JSON body, not in the URL"))
	}

	// "DELETE /v1/faults/$id" with an empty id must not clear them all.
	route := r.Method + " " + path.Clean(r.Path)
	if strings.HasSuffix(r.Path, "/") {
		route += "/"
	}
	switch route {
	case "GET /v1/status":
		return query(body, func(nothing) (status.Status, error) { return d.Status(), nil })
	case "GET /v1/graph":
		return http1.Answer{Status: http1.OK, Type: "text/vnd.graphviz; charset=utf-8", Body: []byte(d.Status().DOT())}
	case "GET /v1/trace":
		return d.trace()
	case "GET /v1/faults":
		return query(body, func(nothing) ([]fault.Info, error) { return d.Faults.List(), nil })
	case "POST /v1/faults":
		return query(body, d.AddFault)
	case "DELETE /v1/faults":
		return action(body, func(nothing) error { d.Faults.Clear(); return nil })
	case "POST /v1/reset":
		return action(body, func(nothing) error { return d.Reset() })
	case "POST /v1/unplug":
		return action(body, func(b entityBody) error { return d.Unplug(b.Entity) })
	case "POST /v1/plug":
		return action(body, func(b entityBody) error { return d.Plug(b.Entity) })
	case "POST /v1/signal":
		return action(body, func(b signalBody) error { return d.Signal(b.Entity, b.Timings) })
	case "POST /v1/set":
		return action(body, func(b setBody) error { return d.SetControl(b.Entity, b.Control, string(b.Value)) })
	}
	if id, ok := strings.CutPrefix(route, "DELETE /v1/faults/"); ok {
		return d.removeFault(id)
	}
	return fail(http1.NotFound, fmt.Errorf("there is no route %s %q; GET /v1/status is one", r.Method, r.Path))
}

func (d routes) removeFault(id string) http1.Answer {
	if number, _ := strconv.ParseUint(id, 10, 64); !d.Faults.Remove(number) {
		return fail(http1.NotFound, fmt.Errorf("there is no fault %q", id))
	}
	return reply(http1.OK, nothing{})
}

func (d routes) trace() http1.Answer {
	reader, err := d.Trace.Open()
	if err != nil {
		return d.Refuse(err)
	}
	return http1.Answer{Status: http1.OK, Type: "application/jsonl", Stream: func(wanted context.Context, to io.Writer) {
		context.AfterFunc(wanted, reader.Close)
		_ = reader.Copy(to) // fails only for a client that has gone
	}}
}

func reply[T any](code http1.Status, body T) http1.Answer {
	var text bytes.Buffer
	_ = trace.NewEncoder(&text).Encode(body) // every body is plain data
	return http1.Answer{Status: code, Type: "application/json", Body: text.Bytes()}
}

func fail(code http1.Status, err error) http1.Answer { return reply(code, failure{err.Error()}) }

// query serves a route that takes a body and gives one.
func query[In, Out any](body string, serve func(In) (Out, error)) http1.Answer {
	in, err := parseBody[In](body)
	if err != nil {
		return fail(http1.BadRequest, err)
	}
	out, err := serve(in)
	if err != nil {
		return fail(http1.BadRequest, err)
	}
	return reply(http1.OK, out)
}

func action[In any](body string, serve func(In) error) http1.Answer {
	return query(body, func(in In) (nothing, error) { return nothing{}, serve(in) })
}

// parseBody is strict, since a request that lost its entity would reach every board.
func parseBody[T any](text string) (body T, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&body); err != nil && !errors.Is(err, io.EOF) {
		return body, fmt.Errorf("the body: %w", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return body, errors.New("the body: more follows the JSON object")
	}
	return body, nil
}
