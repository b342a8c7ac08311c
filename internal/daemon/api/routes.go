package api

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/internal/daemon"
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
	plugBody struct {
		entityBody
		Renumber bool `json:"renumber,omitempty"`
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

// routes implements http.Handler. It has no ServeMux, whose redirects and refusals
// are not JSON.
type routes struct{ *daemon.Daemon }

func (d routes) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	answer := d.route(r)
	// An earlier answer would break the pipe of a client that is still sending.
	_, _ = io.Copy(io.Discard, r.Body)
	answer(w, r)
}

// route carries out a request, and returns what writes its answer.
func (d routes) route(r *http.Request) (answer http.HandlerFunc) {
	defer func() {
		if cause := recover(); cause != nil {
			logrus.WithField("stack", string(debug.Stack())).Errorf("a request failed after a panic: %v", cause)
			answer = fail(http.StatusInternalServerError, fmt.Errorf("panic: %v", cause))
		}
	}()
	body, err := textfile.Read(r.Body)
	if err != nil {
		return refuse(fmt.Errorf("the body: %w", err))
	} else if r.URL.RawQuery != "" {
		return refuse(errors.New("arguments go in a JSON body, not in the URL"))
	}

	method := r.Method
	if method == http.MethodHead {
		method = http.MethodGet
	}
	// "DELETE /v1/faults/$id" with an empty id must not clear them all.
	route := method + " " + path.Clean(r.URL.Path)
	if strings.HasSuffix(r.URL.Path, "/") {
		route += "/"
	}
	switch route {
	case "GET /v1/status":
		return query(body, func(nothing) (status.Status, error) { return d.Status(), nil })
	case "GET /v1/graph":
		return content(http.StatusOK, "text/vnd.graphviz; charset=utf-8", []byte(d.Status().DOT()))
	case "GET /v1/advice":
		return d.advice(body, "")
	case "GET /v1/trace":
		return d.trace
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
		return action(body, func(b plugBody) error {
			if b.Renumber {
				return d.PlugRenumbered(b.Entity)
			}
			return d.Plug(b.Entity)
		})
	case "POST /v1/signal":
		return action(body, func(b signalBody) error { return d.Signal(b.Entity, b.Timings) })
	case "GET /v1/scene":
		return query(body, func(nothing) ([]daemon.Scene, error) { return d.ChangeScene(daemon.SceneChange{}) })
	case "POST /v1/scene":
		return query(body, d.ChangeScene)
	case "POST /v1/set":
		return action(body, func(b setBody) error { return d.SetControl(b.Entity, b.Control, string(b.Value)) })
	}
	if answer := d.routeOfNode(method, r, body); answer != nil {
		return answer
	}
	if id, ok := strings.CutPrefix(route, "DELETE /v1/faults/"); ok {
		return d.removeFault(id)
	}
	return fail(http.StatusNotFound, fmt.Errorf("there is no route %s %q; GET /v1/status is one", method, r.URL.Path))
}

func (d routes) removeFault(id string) http.HandlerFunc {
	if number, _ := strconv.ParseUint(id, 10, 64); !d.Faults.Remove(number) {
		return fail(http.StatusNotFound, fmt.Errorf("there is no fault %q", id))
	}
	return reply(http.StatusOK, nothing{})
}

// trace streams until the client or the server ends.
func (d routes) trace(w http.ResponseWriter, r *http.Request) {
	reader, err := d.Trace.Open()
	if err != nil {
		refuse(err)(w, r)
		return
	}
	if r.Method == http.MethodHead {
		reader.Close()
	} else {
		context.AfterFunc(r.Context(), reader.Close)
	}
	w.Header().Set("Content-Type", "application/jsonl")
	_ = reader.Copy(flushing{w}) // fails only for a client that has gone
}

// flushing sends each write to the client at once.
type flushing struct{ http.ResponseWriter }

func (w flushing) Write(data []byte) (int, error) {
	n, err := w.ResponseWriter.Write(data)
	return n, cmp.Or(err, http.NewResponseController(w.ResponseWriter).Flush())
}

func content(code int, mediaType string, body []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType)
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		w.WriteHeader(code)
		_, _ = w.Write(body) // fails only for a client that has gone
	}
}

func reply[T any](code int, body T) http.HandlerFunc {
	var text bytes.Buffer
	_ = trace.NewEncoder(&text).Encode(body) // every body is plain data
	return content(code, "application/json", text.Bytes())
}

func fail(code int, err error) http.HandlerFunc { return reply(code, failure{err.Error()}) }

func refuse(err error) http.HandlerFunc { return fail(http.StatusBadRequest, err) }

// query serves a route that takes a body and gives one.
func query[In, Out any](body string, serve func(In) (Out, error)) http.HandlerFunc {
	in, err := parseBody[In](body)
	if err != nil {
		return refuse(err)
	}
	out, err := serve(in)
	if err != nil {
		return refuse(err)
	}
	return reply(http.StatusOK, out)
}

func action[In any](body string, serve func(In) error) http.HandlerFunc {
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
