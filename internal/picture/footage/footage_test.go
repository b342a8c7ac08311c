package footage

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

const header = "YUV4MPEG2 W2 H2 F10:1 Ip A1:1 Cmono XCOLORRANGE=FULL\n"

// frames returns Y4M frames of one grey each.
func frames(levels ...byte) string {
	var text []byte
	for _, level := range levels {
		text = append(append(text, "FRAME\n"...), level, level, level, level)
	}
	return string(text)
}

func save(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t *testing.T, path string) *Footage {
	t.Helper()
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// camera watches footage at 20 frames a second.
type camera struct {
	Player
	level byte
}

func watch(t *testing.T, f *Footage, unpaced bool) *camera {
	c := &camera{f.Play(unpaced), f.First.Pix[0]}
	t.Cleanup(c.Close)
	return c
}

func (c *camera) look(frame uint64) byte {
	if photo := c.At(Moment{frame, time.Duration(frame) * time.Second / 20}); photo != nil {
		c.level = photo.Pix[0]
	}
	return c.level
}

func (c *camera) want(t *testing.T, from uint64, levels ...byte) {
	t.Helper()
	var got []byte
	for i := range uint64(len(levels)) {
		got = append(got, c.look(from+i))
	}
	if !slices.Equal(got, levels) {
		t.Errorf("from frame %d on, the camera sees %v, want %v", from, got, levels)
	}
}

func TestAVideoLoopsByTheCamerasClock(t *testing.T) {
	f := open(t, save(t, t.TempDir(), "a", header+frames(1, 2)+"FRAME Ip\n\x03\x03\x03\x03"))
	c := watch(t, f, false)
	c.want(t, 0, 1, 1, 2, 2, 3, 3, 1, 1, 2)
	watch(t, f, false).want(t, 3, 2, 3)
	c.want(t, 6e9+4, 3, 3, 1)
}

func TestColourSpaces(t *testing.T) {
	for space, data := range map[string]string{
		"C420jpeg":              "QQQQZ\xf0",
		"C422":                  "QQQQZZ\xf0\xf0",
		"C411":                  "QQQQZZ\xf0\xf0",
		"C444alpha":             "QQQQZZZZ\xf0\xf0\xf0\xf0....",
		"C420p10":               "\x44\x01\x44\x01\x44\x01\x44\x01\x68\x01\xc0\x03",
		"C420 XCOLORRANGE=FULL": "LLLLU\xff",
	} {
		got := open(t, save(t, t.TempDir(), "a", "YUV4MPEG2 W2 H2 "+space+"\nFRAME\n"+data)).First.RGBAAt(1, 1)
		if got.R < 253 || got.G > 1 || got.B > 1 {
			t.Errorf("%s: red comes out as %v", space, got)
		}
	}
}

func greyPNG(t *testing.T, level byte) string {
	img := image.NewGray(image.Rect(0, 0, 1, 1))
	img.SetGray(0, 0, color.Gray{Y: level})
	var b bytes.Buffer
	if err := png.Encode(&b, img); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestAFolderGivesAPictureToAFrame(t *testing.T) {
	dir := t.TempDir()
	for i, name := range []string{"frame2.png", "Frame9.PNG", "frame10.png"} {
		save(t, dir, name, greyPNG(t, byte(i+1)))
	}
	save(t, dir, "._frame2.png", "not a picture")
	save(t, dir, "notes.txt", "nor this")
	c := watch(t, open(t, dir), false)
	c.want(t, 0, 1, 2, 3, 1)

	save(t, dir, "frame10.png", "spoilt while it plays")
	c.want(t, 4, 2, 2, 2)
}

func TestBadVideosAreRefused(t *testing.T) {
	t.Setenv("PATH", "")
	for content, want := range map[string]string{
		header:                                  "no frames",
		header + frames(1, 2)[:18]:              "frame 2 is cut short",
		header + frames(1) + "FRA":              "frame 2 is cut short",
		header + frames(1) + "garbage":          `frame 2: "garba" stands in place of "FRAME"`,
		"YUV4MPEG2 W60000 H60000\n":             "60000x60000 is more than the limit",
		"YUV4MPEG2 W4294967296 H4294967296\n":   "more than the limit",
		"YUV4MPEG2 W2 H-2\n":                    "no width or no height",
		"YUV4MPEG2 W2 H2 F4000000000:1\n":       "1000 frames a second",
		"YUV4MPEG2 W2 H2 Crgb\n":                "no such colour space",
		"YUV4MPEG2 Wide\n":                      `"Wide": not a number`,
		"YUV4MPEG2 " + strings.Repeat("X", 2e3): "longer than 1024 bytes",
		"\x00\x00\x00\x18ftypisom":              "other videos need ffmpeg",
	} {
		if _, err := Open(save(t, t.TempDir(), "a", content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", content, err, want)
		}
	}
	dir := t.TempDir()
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "no PNG or JPEG files") {
		t.Errorf("an empty folder: %v", err)
	}
	save(t, dir, "1.png", greyPNG(t, 1))
	save(t, dir, "2.png", greyPNG(t, 2)[:45])
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), `"2.png": unreadable png`) {
		t.Errorf("a folder with half a picture: %v", err)
	}
}

func fifo(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// writer opens a pipe without waiting for a reader.
func writer(t *testing.T, path, text string) *os.File {
	w, err := os.OpenFile(path, os.O_RDWR, 0)
	if err == nil {
		t.Cleanup(func() { _ = w.Close() })
		_, err = w.WriteString(text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestAPipeThatStallsOrEndsKeepsItsLastFrame(t *testing.T) {
	t.Parallel()
	path := fifo(t)
	w := writer(t, path, header+frames(1, 2, 3, 4, 5, 6)+"FRAME\n\x07")
	c := watch(t, open(t, path), true)
	c.want(t, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6)
	// A wait for each of these would outlast the test.
	c.want(t, 12, bytes.Repeat([]byte{6}, 100_000)...)

	if _, err := w.WriteString("\x07\x07\x07"); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	frame := uint64(200_000)
	for ; c.look(frame) != 7; frame++ {
		runtime.Gosched()
	}
	c.want(t, frame, 7, 7, 7, 7, 7)
}

func TestStreamsShareAPipe(t *testing.T) {
	t.Parallel()
	path := fifo(t)
	writer(t, path, header+frames(1, 2, 3))
	f := open(t, path)
	a, b := watch(t, f, true), watch(t, f, true)
	for frame, level := range []byte{1, 1, 2, 2, 3} {
		a.want(t, uint64(frame), level)
		b.want(t, uint64(frame), level)
	}
}

func TestAPipesWriterMayComeLate(t *testing.T) {
	t.Parallel()
	path := fifo(t)
	c := watch(t, open(t, path), false)
	c.want(t, 0, 128, 128)
	writer(t, path, header+frames(9))
	for frame := uint64(2); c.look(frame) != 9; frame++ {
		runtime.Gosched()
	}
}

func TestABadPipeIsRefused(t *testing.T) {
	for text, want := range map[string]string{"": "no frames", header: "no frames", "GIF89a....": "no Y4M header"} {
		r, w, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		_, _ = w.WriteString(text)
		_ = w.Close()
		if _, err := Open(fmt.Sprint("/dev/fd/", r.Fd())); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
		_ = r.Close()
	}
}

func TestMemoryDoesNotGrowWithLength(t *testing.T) {
	frame := "FRAME\n" + strings.Repeat("x", 128*128)
	path := save(t, t.TempDir(), "a", "YUV4MPEG2 W128 H128 Cmono\n"+strings.Repeat(frame, 500))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	c := watch(t, open(t, path), false)
	for frame := range uint64(500) {
		c.look(frame)
	}
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 2<<20 {
		t.Errorf("8 MB of video took %d bytes", used)
	}
}

func FuzzY4M(f *testing.F) {
	f.Add(header + frames(1, 2))
	f.Add("YUV4MPEG2 W3 H1 C420p12\nFRAME\n0123456789abcd")
	f.Fuzz(func(t *testing.T, text string) {
		y, err := newY4M(strings.NewReader(text))
		for err == nil && y.size() <= len(text) {
			if err = y.advance(); err == nil && y.convert(nil, y.data).Rect.Empty() {
				t.Fatal("an empty frame")
			}
		}
	})
}
