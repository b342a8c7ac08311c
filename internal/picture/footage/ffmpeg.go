package footage

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// checkTime bounds the check of a video at start.
const checkTime = 2 * time.Minute

// toY4M writes square pixels, in a form of Y4M that every release of FFmpeg has.
var toY4M = []string{
	"-vf", "scale=iw*sar:ih:out_color_matrix=bt601:out_range=tv,format=yuv420p|yuv422p|yuv444p", "-f", "yuv4mpegpipe", "pipe:1",
}

// ffmpeg is a reel that an FFmpeg process decodes.
type ffmpeg struct {
	*y4m
	process   *exec.Cmd
	out       io.ReadCloser
	complaint firstBytes
}

// openWithFFmpeg decodes the first frame, and reads the rest without decoding it.
func openWithFFmpeg(path string) (*Footage, error) {
	ctx, cancel := context.WithTimeout(context.Background(), checkTime)
	defer cancel()
	f, err := startFFmpeg(ctx, path, "-xerror", "-map", "0:v:0", "-c", "copy", "-f", "null", "-", "-map", "0:v:0", "-frames:v", "1")
	if errors.Is(err, exec.ErrNotFound) {
		return nil, errors.New("not a PNG or JPEG picture, nor a Y4M video; other videos need ffmpeg on PATH")
	} else if err != nil {
		return nil, err
	}
	err = f.advance()
	if _, _ = io.Copy(io.Discard, f.out); f.process.Wait() != nil || err != nil {
		return nil, f.explain(cmp.Or(ctx.Err(), errNoFrames))
	}
	open := func() (reel, error) {
		f, err := startFFmpeg(context.Background(), path, "-map", "0:v:0")
		if err != nil {
			return nil, err
		}
		return f, nil
	}
	return looped(loop{path: path, rate: f.rate, open: open}, f.convert(nil, f.data)), nil
}

func startFFmpeg(ctx context.Context, path string, options ...string) (*ffmpeg, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// A playlist must not lead to the network.
	input := []string{"-nostdin", "-v", "error", "-protocol_whitelist", "file", "-max_pixels", strconv.Itoa(maxPhotoPixels), "-i", "file:" + path}
	f := &ffmpeg{process: exec.CommandContext(ctx, "ffmpeg", slices.Concat(input, options, toY4M)...)}
	// A Ctrl-C at the terminal is for the client. The process ends with its pipe.
	f.process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	f.process.Stderr, f.process.WaitDelay = &f.complaint, time.Second
	if f.out, err = f.process.StdoutPipe(); err == nil {
		err = f.process.Start()
	}
	if err != nil {
		return nil, err
	}
	if f.y4m, err = newY4M(f.out); errors.Is(err, errNoFrames) {
		_ = f.process.Wait() // its complaint says more
		return nil, f.explain(err)
	} else if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

// explain is for a process that has ended.
func (f *ffmpeg) explain(otherwise error) error {
	complaint, _, _ := strings.Cut(strings.TrimSpace(f.complaint.text.String()), "\n")
	if complaint == "" {
		return otherwise
	}
	return fmt.Errorf("not a PNG or JPEG picture, nor a video that FFmpeg reads: %q", complaint)
}

func (f *ffmpeg) close() {
	_ = f.process.Process.Kill()
	_ = f.process.Wait()
}

// firstBytes keeps the start of what is written to it.
type firstBytes struct{ text bytes.Buffer }

func (b *firstBytes) Write(p []byte) (int, error) {
	b.text.Write(p[:min(len(p), maxHeaderBytes-b.text.Len())])
	return len(p), nil
}
