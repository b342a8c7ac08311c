// Package page serves the live page on loopback. It is a client of the control socket
// like any other: it passes the page's requests on, and does nothing between them.
package page

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"net/netip"
	"net/url"
	"strings"
	"time"
)

//go:embed files
var files embed.FS

// policy keeps the page off the network and out of frames, and makes the browser refuse
// to turn any text into markup.
const policy = "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'"

// Server is a listening page.
type Server struct {
	// URL holds the token, without which nothing is answered.
	URL string

	listener net.Listener
	token    string
	http     http.Server
}

// Listen takes HOST:PORT, :PORT or PORT, or "" for any free port.
func Listen(address string) (*Server, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = "", address
	}
	if host == "" || strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	if !isLoopback(host) || strings.Trim(port, "0123456789") != "" {
		return nil, fmt.Errorf("%q is no loopback address and port, such as 127.0.0.1:8080; from another machine, use `ssh -L`", address)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, err
	}
	token := rand.Text()
	return &Server{URL: fmt.Sprintf("http://%v/%s/", listener.Addr(), token), listener: listener, token: token}, nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return err == nil && address.IsLoopback() || strings.EqualFold(host, "localhost")
}

// Serve answers in the background, from the daemon that connect reaches.
func (s *Server) Serve(connect func() (net.Conn, error)) {
	quiet := log.New(io.Discard, "", 0) // a browser that goes away is no news
	static, _ := fs.Sub(files, "files") // the name is valid
	routes := http.NewServeMux()
	routes.Handle("GET /", http.FileServerFS(static))
	daemon := &httputil.ReverseProxy{
		Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL.Scheme, r.Out.URL.Host = "http", "localhost" },
		Transport: &http.Transport{
			DialContext: func(context.Context, string, string) (net.Conn, error) { return connect() }, DisableKeepAlives: true,
		},
		ErrorLog: quiet,
	}
	for _, method := range []string{"GET", "POST", "DELETE"} {
		routes.Handle(method+" /v1/", daemon)
	}
	s.http = http.Server{
		Handler: s.guard(http.StripPrefix("/"+s.token, routes)), ErrorLog: quiet,
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 64 << 10,
	}
	go func() { _ = s.http.Serve(limit(s.listener)) }() // ends with Close
}

// guard keeps out the machine's other users, by the token, and other sites that the
// browser shows, by their Origin or by the name under which they have reached us.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		token, _, slash := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		switch origin := r.Header.Get("Origin"); {
		// The port may be that of a tunnel.
		case !isLoopback((&url.URL{Host: r.Host}).Hostname()):
			http.Error(w, "this page is served only as localhost, or by a loopback address", http.StatusForbidden)
		case origin != "" && origin != "http://"+r.Host:
			http.Error(w, "requests from other sites are refused", http.StatusForbidden)
		case subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) == 0:
			http.Error(w, "open the whole address that vsubdevd has printed, with its token", http.StatusForbidden)
		case !slash:
			http.Redirect(w, r, "/"+token+"/", http.StatusFound)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// Close ends the server and its connections.
func (s *Server) Close() {
	_ = s.http.Close()
	_ = s.listener.Close() // in case Serve was never called
}
