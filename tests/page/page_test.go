package page

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/tests/browser"
)

const hostile = `<img src=x onerror="window.hacked=1">'"&amp;`

var board = fmt.Sprintf(`
version: 1
entities:
  - name: %[1]q
    kind: sensor
    codes: SRGGB10_1X10
    modes: 320x240
    intervals: 1/10
    ancillary: Lens
    controls:
      exposure: {min: 1, max: 200, default: 200}
      Mode: {type: menu, menu: ["<b>bold</b>", plain]}
  - {name: Lens, kind: lens}
  - {name: Capture, kind: capture}
  - {name: Other, kind: sensor}
  - {name: Receiver, kind: csi2rx, format: UYVY8_1X16/64x48}
links:
  - {from: %[1]q, to: Capture}
  - {from: Other, to: Receiver}
`, hostile)

// helpers is given to the page, for the steps.
const helpers = `
	window.$ = selector => document.querySelector(selector);
	window.texts = selector => [...document.querySelectorAll(selector)].map(e => e.textContent);
	window.press = label => [...document.querySelectorAll('button')].find(b => b.textContent === label).click();
	window.slide = (name, value) => Object.assign($('input[name=' + name + ']'), {value}).dispatchEvent(new Event('input'));
	// The chart's blue disc, and the wall above it.
	window.pixel = (x, y) => $('canvas').getContext('2d').getImageData(x, y, 1, 1).data;
	window.disc = () => pixel(24, 155);
	window.wall = () => pixel(60, 60)[1];
	true`

// Each step acts once, and then waits until the page shows the result.
var steps = []struct{ name, act, result string }{
	{"a live frame", "", `$('figure[data-state=live]') && $('canvas').width === 320 && disc()[2] > 200 && disc()[0] < 80`},
	{"a later frame", `window.before = $('canvas').toDataURL()`, `$('canvas').toDataURL() !== before`},
	{"the hostile name, as text", "", fmt.Sprintf(`texts('#graph .name').includes(%[1]q) && $('#entity-name').textContent === %[1]q &&
		texts('option').includes('<b>bold</b>') && !$('main img, option b') && !window.hacked`, hostile)},
	{"the mismatch", "", `$('.link.mismatch') && $('#mismatches code').textContent.startsWith('media-ctl')`},
	{"a control", `window.bright = wall(); slide('exposure', 50)`, `wall() < 0.6 * bright && $('input[name=exposure]').previousSibling.value === '50'`},
	{"the light", `slide('brightness', 2)`, `Math.abs(wall() - bright) < 6`},
	{"a client's call, in the trace", "", fmt.Sprintf(`texts('#calls li').some(line => line.includes('VIDIOC_SUBDEV_G_FMT') && line.includes(%q))`, hostile)},
	{"a fault", `press('Corrupt 10 frames')`, `texts('#fault-list output')[0] === '10 of 10'`},
	{"another entity", `[...document.querySelectorAll('.entity')].find(e => e.textContent.includes('Lens')).dispatchEvent(new Event('click'))`, `$('input[name=focus_absolute]')`},
	{"unplugging", `press('Unplug')`, `$('.entity.gone') && $('#plug-entity').textContent === 'Plug'`},
}

func drive(tab context.Context, addressFile string) error {
	var address []byte
	for ; !strings.HasSuffix(string(address), "\n"); time.Sleep(50 * time.Millisecond) {
		if address, _ = os.ReadFile(addressFile); tab.Err() != nil {
			return errors.New("view has printed no address")
		}
	}
	if err := chromedp.Do(tab, chromedp.Navigate(strings.TrimSpace(string(address)))); err != nil {
		return err
	}
	evaluate := func(script string) (bool, error) { return chromedp.Run(tab, chromedp.Evaluate[bool](script)) }
	if _, err := evaluate(helpers); err != nil {
		return err
	}
	for _, step := range steps {
		_, err := evaluate(step.act + "; true")
		for shown, deadline := false, time.Now().Add(2*time.Minute); err == nil && !shown; time.Sleep(50 * time.Millisecond) {
			if shown, err = evaluate("Boolean(" + step.result + ")"); time.Now().After(deadline) {
				err = errors.New("the page never shows it")
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", step.name, err)
		}
	}
	return nil
}

func TestThePageShowsAndControlsABoard(t *testing.T) {
	b, tab := bench.New(t), browser.New(t)
	b.WriteFile("board.yaml", board)
	driven := make(chan error, 1)
	go func() {
		err := drive(tab, b.Path("address"))
		driven <- errors.Join(err, os.WriteFile(b.Path("done"), nil, 0o644))
	}()
	r := b.Run("-p board.yaml", `
		v4l2-ctl --stream-mmap 2>/dev/null &
		vsubdevd view >address &
		until test -e done; do
			v4l2-ctl -d /dev/v4l-subdev0 --get-subdev-fmt 0 >/dev/null
			sleep 0.5
		done
		v4l2-ctl -d /dev/v4l-subdev0 -C exposure
		vsubdevd scene --json | jq '.[0].brightness'
		vsubdevd fault list --json | jq -r '.[].frames'
		test -e /dev/v4l-subdev1 || echo unplugged
	`)
	if err := <-driven; err != nil {
		t.Fatal(err)
	}
	r.WantOutput(t, "exposure: 50", "4", "corrupt", "unplugged")
}

func TestPicturesAreTakenWithoutAClientNoticing(t *testing.T) {
	b := bench.New(t)
	b.WriteFile("board.yaml", board)
	b.Run("-p board.yaml --unpaced --view", `
		address=$(grep -o 'http://.*' $DAEMON_LOG)
		curl -s ${address}v1/picture/video0 | jq -r .error
		v4l2-ctl --stream-mmap --stream-count 30 --stream-to alone

		mkfifo pipe
		v4l2-ctl --stream-mmap --stream-to pipe &
		# The client goes at this reader's pace, and so is watched from first to last.
		{
			for frame in $(seq 30); do head -c 153600; sleep 0.02; done >watched
			touch done
			cat >/dev/null
		} <pipe &
		until test -e done && test -s frame.jpg; do curl -sf -o frame.jpg ${address}v1/picture/video0 || true; done
		cmp alone watched
		ffprobe -v error -show_entries stream=codec_name,width -of csv=p=0 frame.jpg
	`).WantOutput(t, "/dev/video0 is not streaming", "mjpeg,320")
}
