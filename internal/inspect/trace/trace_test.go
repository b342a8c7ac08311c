package trace

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/internal/v4l2"
)

func TestAReaderThatSleepsLosesCountedLines(t *testing.T) {
	source := &Source{Hub: &Hub{}}
	reader, err := source.Hub.Open()
	if err != nil {
		t.Fatal(err)
	}
	const size, extra = 1 << 20, 5
	record := &v4l2.Record{Syscall: v4l2.SysClose, Before: v4l2.Memory{Arg: make([]byte, size-callSize)}}
	for range MaxBacklog/size + extra {
		source.Trace(record)
	}
	var got []string
	for line := range reader.Lines() {
		if got = append(got, fmt.Sprint(line.Type, " ", line.Seq, " ", line.Lost)); line.Type == Lost {
			source.Trace(record)
			reader.Close()
		}
	}
	if diff := cmp.Diff([]string{"close 8 0", "lost 13 5", "close 14 0"}, got[8:]); diff != "" || source.Tracing() {
		t.Errorf("still on: %v\n%s", source.Tracing(), diff)
	}
}

func TestReadersAreLimited(t *testing.T) {
	var hub Hub
	for i := range MaxReaders + 1 {
		if _, err := hub.Open(); (err == nil) != (i < MaxReaders) {
			t.Fatalf("reader %d: %v", i, err)
		}
	}
}

func show(stored string) (text string, err error) {
	for line, err := range Read(strings.NewReader(stored)) {
		if err != nil {
			return text, err
		}
		text += line.String() + "\n"
	}
	return text, nil
}

// testdata/version1.jsonl must never change: users have files like it.
func TestAStoredTraceOpens(t *testing.T) {
	time.Local = time.UTC
	stored, _ := os.ReadFile("testdata/version1.jsonl")
	want, _ := os.ReadFile("testdata/version1.txt")
	windows := "\ufeff" + strings.ReplaceAll(string(stored), "\n", "\r\n\r\n")
	wide, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(windows)))
	for _, text := range []string{string(stored), windows, string(wide)} {
		got, err := show(text)
		if diff := cmp.Diff(string(want), got); err != nil || diff != "" || got == "" {
			t.Errorf("%v\n%s", err, diff)
		}
	}
}

func TestWhatIsNoTraceIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"version":2,"seq":"x"}`:                  "line 1: the trace has version 2",
		"{\"version\":1,\"entity\":\"cam\xe9ra\"}": "legacy code page",
		`{"boards":[]}`:                            "no version",
		"{\"version\":1}\n{\"version\"":            "line 2: not a line of a trace",
	} {
		if _, err := show(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}
