package capture

import (
	"slices"
	"strings"
	"testing"
)

// cinema has a video of four greys at 10 frames a second, and a camera of 20.
const cinema = `
cat >board.yaml <<END
version: 1
entities:
  - {name: S, kind: sensor, codes: RGB888_1X24, modes: 16x16, intervals: 1/20}
  - {name: C, kind: capture}
links: [{from: S, to: C}]
END
film() { ffmpeg -v error -y -f lavfi -i 'color=s=32x32:r=10:d=0.4,format=gbrp,geq=r=60*N+30:g=60*N+30:b=60*N+30' "$@"; }

# shown prints the number of the video's frame that each of 10 frames shows.
shown() {
	vsubdevd run -p board.yaml "$@" -- v4l2-ctl --stream-mmap --stream-count 10 --stream-to frames >&2
	python3 -c "print(*(level // 60 for level in open('frames', 'rb').read()[::768]))"
}
`

func TestAVideoLoopsByTheSensorsClock(t *testing.T) {
	const looping = "0 0 1 1 2 2 3 3 0 0"
	newBench(t).Host(cinema+`
		film -pix_fmt yuv420p film.y4m
		film -pix_fmt yuv420p -c:v mpeg4 -q 1 './-odd: name.mp4'
		mkdir folder
		film folder/%d.png
		shown --unpaced --scene film.y4m
		shown --unpaced --scene='-odd: name.mp4'
		shown --unpaced --scene folder
		shown --unpaced --scene /dev/stdin < <(cat film.y4m)

		# Frames that pass without a buffer move the video on too.
		vsubdevd run -p board.yaml --scene film.y4m -- sh -c '
			vsubdevd fault add C --frames drop --times 4
			v4l2-ctl --stream-mmap --stream-count 1 --stream-to frames' >&2
		echo $(($(od -An -tu1 -N1 frames) / 60))
	`).WantOutput(t, looping, looping, "0 1 2 3 0 1 2 3 0 1", "0 0 1 1 2 2 3 3 3 3", "2")
}

func TestAStalledPipeHoldsUpNoClient(t *testing.T) {
	newBench(t).Host(cinema+`
		film -pix_fmt yuv420p -frames 2 film.y4m
		mkfifo pipe
		exec 3<>pipe
		cat film.y4m >&3
		shown --unpaced --scene pipe
	`).WantOutput(t, "0 0 1 1 1 1 1 1 1 1")
}

func TestAVideoCanBePutOnWhileTheDaemonRuns(t *testing.T) {
	newBench(t).Host(cinema+`
		film -c:v ffv1 film.mkv
		vsubdevd run -p board.yaml --unpaced -- sh -ec '
			vsubdevd scene film.mkv
			v4l2-ctl --stream-mmap --stream-count 5 --stream-to frames' >&2
		echo $(($(od -An -tu1 -j 3072 -N1 frames) / 60))
	`).WantOutput(t, "2")
}

func TestBadVideosAreRefusedByName(t *testing.T) {
	r := newBench(t).Host(cinema + `
		film -pix_fmt yuv420p film.y4m
		film -pix_fmt yuv420p -c:v mpeg4 -movflags faststart film.mp4
		head -c -9 film.y4m >cut.y4m
		head -c -9 film.mp4 >cut.mp4
		: >empty.mp4
		echo 'YUV4MPEG2 W99999 H99999' >huge.y4m
		ffmpeg -v error -f lavfi -i sine=d=0.1 sound.wav
		for file in cut.y4m cut.mp4 empty.mp4 huge.y4m sound.wav; do
			if vsubdevd run --scene $file -- true 2>&1; then exit 1; fi
		done
	`)
	wants := []string{
		`"cut.y4m": frame 4 is cut short`, `"cut.mp4": not a PNG or JPEG picture, nor a video that FFmpeg reads`, `"empty.mp4": the file is empty`,
		`"huge.y4m": 99999x99999 is more than the limit`, `"sound.wav": not a PNG`,
	}
	if lines := strings.Split(strings.TrimSpace(r.Stdout), "\n"); !slices.EqualFunc(lines, wants, strings.Contains) {
		t.Errorf("want %q in\n%s", wants, r.Stdout)
	}
}
