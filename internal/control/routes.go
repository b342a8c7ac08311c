package control

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/fault"
	"github.com/vsubdev/vsubdev/internal/status"
	"github.com/vsubdev/vsubdev/internal/textfile"
	"github.com/vsubdev/vsubdev/internal/trace"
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

// patience is how long a daemon that ends waits for its answers to be read.
const patience = 2 * time.Second

// Serve answers requests until the socket is closed.
func (s *Socket) Serve(d *daemon.Daemon) {
	// Most daemons never get a request, and must start quickly.
	handler := sync.OnceValue(func() http.Handler { return Routes(d) })
	server := &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handler().ServeHTTP(w, r) })}
	serving, end := context.WithCancel(context.Background())
	server.BaseContext = func(net.Listener) context.Context { return serving }
	listener := owned{s.listener}
	go func() { _ = server.Serve(listener) }()
	s.stop = func() {
		end()
		waiting, cancel := context.WithTimeout(context.Background(), patience)
		defer cancel()
		if server.Shutdown(waiting) != nil {
			_ = server.Close()
		}
	}
}

// Routes returns the handler of every route.
func Routes(d *daemon.Daemon) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /v1/status", query(func(nothing) (status.Status, error) { return d.Status(), nil }))
	mux.HandleFunc("GET /v1/graph", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/vnd.graphviz; charset=utf-8")
		_, _ = io.WriteString(w, d.Status().DOT())
	})
	mux.HandleFunc("GET /v1/trace", func(w http.ResponseWriter, r *http.Request) { serveTrace(w, r, &d.Trace) })

	mux.HandleFunc("GET /v1/faults", query(func(nothing) ([]fault.Info, error) { return d.Faults.List(), nil }))
	mux.HandleFunc("POST /v1/faults", query(d.AddFault))
	mux.HandleFunc("DELETE /v1/faults", action(func(nothing) error { d.Faults.Clear(); return nil }))
	mux.HandleFunc("DELETE /v1/faults/{id}", func(w http.ResponseWriter, r *http.Request) {
		if id, _ := strconv.ParseUint(r.PathValue("id"), 10, 64); d.Faults.Remove(id) {
			reply(w, http.StatusOK, nothing{})
		} else {
			fail(w, http.StatusNotFound, fmt.Errorf("there is no fault %q", r.PathValue("id")))
		}
	})

	mux.HandleFunc("POST /v1/reset", action(func(nothing) error { return d.Reset() }))
	mux.HandleFunc("POST /v1/unplug", action(func(b entityBody) error { return d.Unplug(b.Entity) }))
	mux.HandleFunc("POST /v1/plug", action(func(b entityBody) error { return d.Plug(b.Entity) }))
	mux.HandleFunc("POST /v1/signal", action(func(b signalBody) error { return d.Signal(b.Entity, b.Timings) }))
	mux.HandleFunc("POST /v1/set", action(func(b setBody) error { return d.SetControl(b.Entity, b.Control, string(b.Value)) }))

	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		fail(w, http.StatusNotFound, fmt.Errorf("there is no route %s %q; GET /v1/status is one", r.Method, r.URL.Path))
	})
	return receiving(mux)
}

// receiving takes in the whole request before any answer, which would break the
// pipe of a client that is still sending.
func receiving(next http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		text, err := textfile.Read(r.Body)
		switch {
		case err != nil:
			fail(w, http.StatusBadRequest, fmt.Errorf("the body: %w", err))
		case r.URL.RawQuery != "":
			fail(w, http.StatusBadRequest, errors.New("arguments go in a JSON body, not in the URL"))
		default:
			read := *r
			read.Body = io.NopCloser(strings.NewReader(text))
			next.ServeHTTP(w, &read)
		}
	}
}

func reply[T any](w http.ResponseWriter, code int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_ = trace.NewEncoder(w).Encode(body) // fails only for a client that has gone
}

func fail(w http.ResponseWriter, code int, err error) { reply(w, code, failure{err.Error()}) }

// query serves a route that takes a body and gives one.
func query[In, Out any](serve func(In) (Out, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		in, err := readBody[In](r)
		if err != nil {
			fail(w, http.StatusBadRequest, err)
		} else if out, err := serve(in); err != nil {
			fail(w, http.StatusBadRequest, err)
		} else {
			reply(w, http.StatusOK, out)
		}
	}
}

func action[In any](serve func(In) error) http.HandlerFunc {
	return query(func(in In) (nothing, error) { return nothing{}, serve(in) })
}

// readBody is strict, since a request that lost its entity would reach every board.
func readBody[T any](r *http.Request) (body T, err error) {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&body); err != nil && !errors.Is(err, io.EOF) {
		return body, fmt.Errorf("the body: %w", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return body, errors.New("the body: more follows the JSON object")
	}
	return body, nil
}

func serveTrace(w http.ResponseWriter, r *http.Request, hub *trace.Hub) {
	reader, err := hub.Open()
	if err != nil {
		fail(w, http.StatusBadRequest, err)
		return
	}
	// The context ends with the client, the daemon or this function.
	context.AfterFunc(r.Context(), reader.Close)
	w.Header().Set("Content-Type", "application/jsonl")
	_ = reader.Copy(flushing{w}) // fails only for a client that has gone
}

type flushing struct{ http.ResponseWriter }

func (f flushing) Write(data []byte) (int, error) {
	n, err := f.ResponseWriter.Write(data)
	if err != nil {
		return n, err
	}
	return n, http.NewResponseController(f.ResponseWriter).Flush()
}
