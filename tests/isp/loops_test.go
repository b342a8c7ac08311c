package isp

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// recordingFunctions come before a script that records. They need only a POSIX shell.
//
// record starts cam in the background, with its arguments. It writes cam.log and
// frames.bin. await waits for so many more frames. mark notes the number of the
// current frame in marks. finish ends cam.
const recordingFunctions = `
record() {
	: >cam.log; rm -f frames.bin marks
	cam --camera 1 --capture --metadata --file=frames.bin "$@" >cam.log &
	camera=$!
}
recorded() { grep -c ' seq: ' cam.log || true; }
await() {
	goal=$(($(recorded) + $1))
	while [ "$(recorded)" -lt $goal ]; do kill -0 $camera; sleep 0.1; done
}
mark() { recorded >>marks; }
finish() { kill -INT $camera; wait $camera; }
`

// settlingFrames is how long exposure and white balance may take.
const settlingFrames = 60

// dimTheLight follows record. It lets the loops settle, takes the light down to a
// quarter and to 3200 K, and records until they should have settled again.
var dimTheLight = fmt.Sprintf(`
await 45
mark
vsubdevd scene --brightness 0.25 --kelvin 3200 >&2
mark
await %d
finish
`, settlingFrames+10)

// metadata is what cam --metadata prints of a request, by the name of the control.
type metadata map[string][]float64

var (
	controlLine = regexp.MustCompile(`^\s+(\w+) = (.*)`)
	number      = regexp.MustCompile(`-?\d+(\.\d+)?`)
)

func numbers(text string) (all []float64) {
	for _, word := range number.FindAllString(text, -1) {
		value, _ := strconv.ParseFloat(word, 64) // the pattern admits only numbers
		all = append(all, value)
	}
	return all
}

func parseCamLog(log string) (requests []metadata) {
	for line := range strings.Lines(log) {
		if strings.Contains(line, " seq: ") {
			requests = append(requests, metadata{})
		} else if m := controlLine.FindStringSubmatch(line); m != nil && len(requests) > 0 {
			requests[len(requests)-1][m[1]] = numbers(m[2])
		}
	}
	return requests
}

// exposure is the product of the exposure time and the gains.
func (m metadata) exposure() float64 {
	product := 1.0
	for _, factor := range slices.Concat(m["ExposureTime"], m["AnalogueGain"], m["DigitalGain"]) {
		product *= factor
	}
	return product
}

// stream says how to find the chart in frames of NV12 or YUV420.
type stream struct {
	width, height, stride int
	// planar is set for YUV420.
	planar bool
	// field is how many of the chart's 120 units the width shows, about the middle.
	field float64
}

// picture is one frame, decoded without any code of the product's.
type picture struct {
	stream
	data []byte
}

func (s stream) pictures(t *testing.T, data []byte) (all []picture) {
	t.Helper()
	size := s.stride * s.height * 3 / 2
	if len(data) == 0 || len(data)%size != 0 {
		t.Fatalf("%d bytes are no whole frames of %d", len(data), size)
	}
	for frame := range slices.Chunk(data, size) {
		all = append(all, picture{s, frame})
	}
	return all
}

// yuv has its colour differences about 0.
type yuv struct{ y, u, v float64 }

func (p picture) luma(x, y int) float64 { return float64(p.data[y*p.stride+x]) }

// at returns the colour at a place on the chart, in its units from the middle.
func (p picture) at(across, down float64) yuv {
	unit := float64(p.width) / p.field
	x, y := p.width/2+int(across*unit), p.height/2+int(down*unit)
	chroma := p.data[p.stride*p.height:]
	u, v := y/2*p.stride+x&^1, 1
	if p.planar {
		u, v = y/2*p.stride/2+x/2, len(chroma)/2
	}
	return yuv{p.luma(x, y), float64(chroma[u]) - 128, float64(chroma[u+v]) - 128}
}

// patch returns one of the chart's patches, which are six to a row. The last row is grey.
func (p picture) patch(column, row int) yuv {
	return p.at(-28.3+6*float64(column), -5.5+6*float64(row))
}

// grey is the level of a middle grey.
func (p picture) grey() float64 { return p.patch(2, 3).y }

// cast is the strongest colour in the four inner greys, in codes of chroma.
func (p picture) cast() (worst float64) {
	for column := 1; column <= 4; column++ {
		c := p.patch(column, 3)
		worst = max(worst, math.Hypot(c.u, c.v))
	}
	return worst
}

// maxCast is the colour that a grey may have.
const maxCast = 5

// sharpness is the mean square of the difference of neighbouring pixels, over that of their level.
func (p picture) sharpness() float64 {
	var edges, levels float64
	for y := range p.height {
		for x := 1; x < p.width; x++ {
			step, level := p.luma(x, y)-p.luma(x-1, y), p.luma(x, y)
			edges, levels = edges+step*step, levels+level*level
		}
	}
	return edges / levels
}

// wantChart checks that the chart is there, upright and in its colours.
func (p picture) wantChart(t *testing.T) {
	t.Helper()
	for column := range 5 {
		if a, b := p.patch(column, 3).y, p.patch(column+1, 3).y; a < b || column > 0 && a < b+5 {
			t.Errorf("grey %d has the level %v, and the darker one after it %v", column, a, b)
		}
	}
	if blue, green, red := p.patch(0, 2), p.patch(1, 2), p.patch(2, 2); blue.u < 10 || green.u > -3 || green.v > -3 || red.v < 10 {
		t.Errorf("the blue, green and red patches are %v, %v and %v", blue, green, red)
	}
}

// recording is what dimTheLight leaves.
type recording struct {
	requests []metadata
	pictures []picture
	// The light changed between these two frames.
	before, after int
}

func newRecording(t *testing.T, s stream, log, marks string, frames []byte) recording {
	t.Helper()
	at := numbers(marks)
	if len(at) != 2 {
		t.Fatalf("the marks are %q", marks)
	}
	r := recording{requests: parseCamLog(log), pictures: s.pictures(t, frames), before: int(at[0]) - 1, after: int(at[1])}
	if need := r.after + settlingFrames + 10; len(r.requests) < need || len(r.pictures) < need {
		t.Fatalf("%d requests and %d frames were recorded, want %d", len(r.requests), len(r.pictures), need)
	}
	return r
}

// wantSettled checks that the frames from settlingFrames on are as bright as before the
// change and as grey, and that it took four times the exposure and other gains.
func (r recording) wantSettled(t *testing.T) {
	t.Helper()
	first, was := r.pictures[r.before], r.requests[r.before]
	first.wantChart(t)
	if first.cast() > maxCast {
		t.Errorf("before the change, the greys have a cast of %.1f", first.cast())
	}
	for i := r.after + settlingFrames; i < r.after+settlingFrames+10; i++ {
		p, is := r.pictures[i], r.requests[i]
		if math.Abs(p.grey()/first.grey()-1) > 0.15 || p.cast() > maxCast {
			t.Fatalf("frame %d has a grey of %v, which was %v, with a cast of %.1f; its metadata is %v", i, p.grey(), first.grey(), p.cast(), is)
		}
		if rise := is.exposure() / was.exposure(); rise < 3 || rise > 5.5 {
			t.Fatalf("the exposure has gone from %v to %v in frame %d", was, is, i)
		}
		if gains, old := is["ColourGains"], was["ColourGains"]; len(gains) != 2 || len(old) != 2 || gains[0] > 0.9*old[0] || gains[1] < 1.1*old[1] {
			t.Fatalf("the red and blue gains have gone from %v to %v in frame %d", old, gains, i)
		}
	}
	r.pictures[r.after+settlingFrames].wantChart(t)
}

// wantUncorrected checks that the change is still there in the end, as it is with the algorithms off.
func (r recording) wantUncorrected(t *testing.T) {
	t.Helper()
	first, last := r.pictures[r.before], r.pictures[r.after+settlingFrames]
	if last.grey() > 0.75*first.grey() || last.cast() <= maxCast {
		t.Errorf("the grey has gone from %v to %v, and has a cast of %.1f", first.grey(), last.grey(), last.cast())
	}
}
