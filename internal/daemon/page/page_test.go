package page

import (
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
)

// start serves the page before a daemon that echoes the route, and counts its connections.
func start(t *testing.T) (*url.URL, *atomic.Int32) {
	daemon := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprint(w, "daemon: ", r.Method, " ", r.URL)
	}))
	t.Cleanup(daemon.Close)
	s, err := Listen("")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	connections := new(atomic.Int32)
	s.Serve(func() (net.Conn, error) {
		connections.Add(1)
		return net.Dial("tcp", daemon.Listener.Addr().String())
	})
	address, err := url.Parse(s.URL)
	if err != nil {
		t.Fatal(err)
	}
	return address, connections
}

func TestOnlyTheTokenFromOurOwnSiteGetsThrough(t *testing.T) {
	address, connections := start(t)
	token, own := address.Path, "http://"+address.Host
	for _, c := range []struct{ method, path, host, origin, want string }{
		{"GET", token, "", "", "200 <!doctype html>"},
		{"GET", strings.TrimSuffix(token, "/"), "", "", "200 <!doctype html>"},
		{"GET", token + "main.js", "localhost:9", "", "200 import"},
		{"POST", token + "v1/reset", "", own, "200 daemon: POST /v1/reset"},
		{"GET", "/", "", "", "403 open the whole address"},
		{"GET", "/main.js", "", "", "403 open the whole address"},
		{"POST", "/v1/reset", "", own, "403 open the whole address"},
		{"POST", token[:len(token)-2] + "/v1/reset", "", "", "403 open the whole address"},
		{"POST", "/x/.." + token + "v1/reset", "", "", "403 open the whole address"},
		{"POST", token + "v1/reset", "", "http://site.example", "403 requests from other sites"},
		{"POST", token + "v1/reset", "", "http://127.0.0.1:9", "403 requests from other sites"},
		{"POST", token + "v1/reset", "", "null", "403 requests from other sites"},
		{"GET", token + "v1/status", "site.example", "", "403 this page is served only"},
		{"GET", token + "v1/status", "127.0.0.1.site.example", "http://127.0.0.1.site.example", "403 this page is served only"},
	} {
		request, err := http.NewRequest(c.method, own+c.path, nil)
		if err != nil {
			t.Fatal(err)
		}
		request.Host = c.host
		request.Header.Set("Origin", c.origin)
		answer, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(answer.Body)
		_ = answer.Body.Close()
		if got := fmt.Sprint(answer.StatusCode, " ", string(body)); !strings.HasPrefix(got, c.want) {
			t.Errorf("%+v: got %.80q", c, got)
		}
	}
	if n := connections.Load(); n != 1 {
		t.Errorf("the daemon was reached %d times, for one request that was let through to it", n)
	}
}

func TestItListensOnLoopbackOnly(t *testing.T) {
	for address, allowed := range map[string]bool{
		"0": true, ":0": true, "localhost:0": true, "127.0.0.1:0": true,
		"0.0.0.0:0": false, "[::]:0": false, "0.0.0.0": false, "site.example:0": false,
	} {
		s, err := Listen(address)
		if err == nil {
			s.Close()
		}
		if allowed && (err != nil || !strings.HasPrefix(s.URL, "http://127.0.0.1:")) ||
			!allowed && (err == nil || !strings.Contains(err.Error(), "no loopback address")) {
			t.Errorf("%q: %v", address, err)
		}
	}
}

func TestThePageNamesNothingOnANetwork(t *testing.T) {
	address := regexp.MustCompile(`https?://[^\s'"]*`)
	names, _ := fs.Glob(files, "files/*")
	if len(names) == 0 {
		t.Fatal("the page has no files")
	}
	for _, name := range names {
		text, _ := fs.ReadFile(files, name)
		for _, found := range address.FindAllString(string(text), -1) {
			if found != "http://www.w3.org/2000/svg" { // a namespace, which is never fetched
				t.Errorf("%s names %s", name, found)
			}
		}
	}
}
