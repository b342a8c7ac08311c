package api

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

func TestOneOfManyTakesAStaleSocket(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	killed, err := Listen(path)
	if err != nil {
		t.Fatal(err)
	}
	_ = killed.listener.Close()

	won := make(chan *Socket, 16)
	var daemons sync.WaitGroup
	for range cap(won) {
		daemons.Go(func() {
			if s, err := Listen(path); err == nil {
				won <- s
			} else if !errors.Is(err, errTaken) {
				t.Error(err)
			}
		})
	}
	if daemons.Wait(); len(won) != 1 {
		t.Fatalf("%d daemons have the socket", len(won))
	}
	(<-won).Close()
	if _, err := os.Lstat(path); err == nil {
		t.Error("the socket is left behind")
	}
}

func TestListenLeavesOtherFilesAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes")
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{path: "no socket", path + strings.Repeat("x", maxPath): "107 bytes"} {
		if _, err := Listen(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if text, _ := os.ReadFile(path); string(text) != "mine" {
		t.Error("the file has changed")
	}
}

func TestClosingEndsATraceCleanly(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	s, err := ListenAnywhere()
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	s.Serve(start(t, "hdmi"))
	stream, err := Client{Socket: s.Path}.Trace()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stream.Close() }()
	s.Close()
	if text, err := io.ReadAll(stream); err != nil || !strings.Contains(string(text), `"type":"start"`) {
		t.Errorf("read %q, %v", text, err)
	}
}

func TestAnOversizedRequestIsToldSo(t *testing.T) {
	s, err := Listen(filepath.Join(t.TempDir(), "s"))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	s.Serve(start(t, "hdmi"))
	_, err = Client{Socket: s.Path}.request("POST", "set", make([]byte, 32<<20))
	if err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}
