package webcam

import (
	"image"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/tests/browser"
)

// pipeWire starts the daemons, and waits until they have found the camera.
const pipeWire = `
	export XDG_RUNTIME_DIR=$(mktemp -d)
	trap 'rm -rf $XDG_RUNTIME_DIR' EXIT
	pipewire &
	until pw-cli info 0 >/dev/null 2>&1; do kill -0 $!; sleep 0.1; done
	wireplumber --profile video-only &
	until pw-dump | grep -q '"default.video.source"'; do kill -0 $!; sleep 0.1; done
`

// None of the programs is told a format.
func TestProgramsGetTheChart(t *testing.T) {
	t.Parallel()
	for name, script := range map[string]string{
		"FFmpeg":    "ffmpeg -v error -i /dev/video0 -frames:v 1 got.png",
		"mpv":       "mpv --no-config --really-quiet --frames=1 --vo=image --vo-image-format=png av://v4l2:/dev/video0; mv 00000001.png got.png",
		"v4l2src":   "gst-launch-1.0 -q v4l2src num-buffers=1 ! videoconvert ! pngenc ! filesink location=got.png",
		"OpenCV":    `python3.13 -c 'import cv2; cv2.imwrite("got.png", cv2.VideoCapture(0).read()[1])'`,
		"fswebcam":  "fswebcam --no-banner --png 1 got.png",
		"PipeWire":  pipeWire + "gst-launch-1.0 -q pipewiresrc num-buffers=1 ! videoconvert ! pngenc ! filesink location=got.png",
		"libcamera": "cam --camera 1 --capture=1 --file=got.png", // which is a JPEG
	} {
		t.Run(name, func(t *testing.T) {
			b := bench.New(t, bench.Backports)
			wantChart(t, b, load(t, b.Run("-p webcam", script), "got.png"))
		})
	}
}

func TestOpenCVSetsSizeRateAndExposure(t *testing.T) {
	t.Parallel()
	b := bench.New(t, bench.Backports)
	b.WriteFile("client.py", `import cv2
camera = cv2.VideoCapture(0, cv2.CAP_V4L2)
settings = {
    cv2.CAP_PROP_FOURCC: cv2.VideoWriter_fourcc(*"MJPG"),
    cv2.CAP_PROP_FRAME_WIDTH: 1280, cv2.CAP_PROP_FRAME_HEIGHT: 720, cv2.CAP_PROP_FPS: 15,
}
print(all(camera.set(*item) for item in settings.items()), all(camera.get(key) == settings[key] for key in settings))
cv2.imwrite("usual.png", camera.read()[1])
print(camera.set(cv2.CAP_PROP_EXPOSURE, 20))
print(camera.set(cv2.CAP_PROP_AUTO_EXPOSURE, 1), camera.set(cv2.CAP_PROP_EXPOSURE, 20))
for _ in range(8):  # past the frames that wait in the queue
    frame = camera.read()[1]
cv2.imwrite("dark.png", frame)
`)
	r := b.Run("-p webcam", "python3.13 client.py")
	r.WantOutput(t, "True True", "False", "True True")
	usual, dark := load(t, r, "usual.png"), load(t, r, "dark.png")
	if size := usual.Bounds().Size(); size != image.Pt(1280, 720) {
		t.Fatalf("the picture has %v pixels", size)
	}
	wantChart(t, b, usual)
	if before, after := mean(usual, usual.Bounds())[1], mean(dark, dark.Bounds())[1]; after > before/2 || after < before/5 {
		t.Errorf("an eighth of the exposure takes the level from %.0f to %.0f", before, after)
	}
}

const cameraPage = `<!doctype html><script type="module">
const post = (name, body) => fetch(name, {method: "POST", body});
try {
	const [track] = (await navigator.mediaDevices.getUserMedia({video: true})).getVideoTracks();
	const {value: frame} = await new MediaStreamTrackProcessor({track}).readable.getReader().read();
	const canvas = new OffscreenCanvas(frame.displayWidth, frame.displayHeight);
	canvas.getContext("2d").drawImage(frame, 0, 0);
	await post("got.png", await canvas.convertToBlob());
	await post("result", track.label);
} catch (error) {
	await post("result", error);
}
</script>`

func TestChromiumGetsTheChart(t *testing.T) {
	t.Parallel()
	b := bench.New(t)
	mux := http.NewServeMux()
	mux.HandleFunc("GET /", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, cameraPage) })
	for _, name := range []string{"got.png", "result"} {
		mux.HandleFunc("POST /"+name, func(_ http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			if err := os.WriteFile(b.Path(name), body, 0o644); err != nil {
				t.Error(err)
			}
		})
	}
	server := httptest.NewServer(mux)
	defer server.Close()

	r := b.Run("-p webcam", `
		TMPDIR=$PWD chromium --`+strings.Join(browser.Flags(), " --")+` --use-fake-ui-for-media-stream --user-data-dir=profile `+server.URL+` 2>chromium.log &
		until test -s result; do kill -0 $!; sleep 0.1; done
		kill $!; wait $! || true
		cat result`)
	if !strings.HasPrefix(r.Stdout, "Virtual Webcam") {
		t.Fatalf("the page has no track from the camera: %v", r)
	}
	wantChart(t, b, load(t, r, "got.png"))
}
