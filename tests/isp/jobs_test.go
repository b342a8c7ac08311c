package isp

import (
	"os"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// python runs a program that can use testdata/node.py.
func python(t *testing.T, b *bench.Bench, args, setup, program string) bench.Result {
	t.Helper()
	module, err := os.ReadFile("testdata/node.py")
	if err != nil {
		t.Fatal(err)
	}
	b.WriteFile("node.py", string(module))
	b.WriteFile("program.py", "from node import *\n"+program)
	return b.Run(args, setup+"\npython3 -B program.py")
}

// smallImgU enables the links of the first pipe, and makes its frames 64x48.
const smallImgU = `
	media-ctl -l '"ipu3-imgu 0 input":0 -> "ipu3-imgu 0":0 [1], "ipu3-imgu 0 parameters":0 -> "ipu3-imgu 0":1 [1]'
	media-ctl -l '"ipu3-imgu 0":4 -> "ipu3-imgu 0 3a stat":0 [1]'
	media-ctl -V '"ipu3-imgu 0":0 [fmt:FIXED/64x48 crop:(0,0)/64x48 compose:(0,0)/64x48]'
	v4l2-ctl -d "$(media-ctl -e 'ipu3-imgu 0 input')" --set-fmt-video-out width=64,height=48
	v4l2-ctl -d "$(media-ctl -e 'ipu3-imgu 0 output')" --set-fmt-video width=64,height=48
`

// imgu is the start of a program. flat makes a raw frame of one level, and job runs one.
const imgu = `
def flat(level):
    return sum(level << 10 * i for i in range(25)).to_bytes(32, "little") * 4 * 48

class Pipe:
    def __init__(self, memory=MMAP):
        self.raw = Queue("ipu3-imgu 0 input", OUTPUT_MPLANE, memory)
        self.parameters = Queue("ipu3-imgu 0 parameters", META_OUTPUT, memory)
        self.image = Queue("ipu3-imgu 0 output", CAPTURE_MPLANE, memory)
        self.statistics = Queue("ipu3-imgu 0 3a stat", META_CAPTURE, memory)
        self.all = [self.parameters, self.image, self.statistics, self.raw]

    def start(self):
        for queue in self.all:
            queue.start()
        return self

    def job(self, level, parameters=bytes(39328)):
        self.parameters.put(0, parameters)
        self.image.put(0)
        self.statistics.put(0)
        self.raw.put(0, flat(level))
        return [queue.take() for queue in self.all]

    def close(self):
        for queue in self.all:
            for data in queue.data:
                data.close()
            os.close(queue.fd)
`

// The statistics' first byte is the mean green of a cell, in 8 bits.
func TestEveryMemoryTypeReachesAJob(t *testing.T) {
	r := python(t, bench.New(t), "-p ipu3-imgu", smallImgU, imgu+`
black = bytearray(39328)
black[8], black[39292] = 0x10, 100
for memory in MMAP, USERPTR, DMABUF:
    pipe = Pipe(memory).start()
    for level, parameters in (400, bytes(39328)), (800, bytes(39328)), (800, black):
        done = pipe.job(level, parameters)
        print({d.sequence for d in done}, any(d.failed for d in done), pipe.statistics.data[0][0], end="; ")
    print([d.used for d in done])
    pipe.close()
`)
	line := "{0} False 100; {1} False 199; {2} False 174; [39328, 4608, 125664, 6144]"
	r.WantOutput(t, line, line, line)
}

func TestBadBuffersHarmOnlyTheirJob(t *testing.T) {
	r := python(t, bench.New(t), "-p ipu3-imgu", smallImgU, imgu+`
def failures(done):
    return "".join("x" if d.failed else "." for d in done)

print("disabled link", refusal(Queue("ipu3-imgu 0 viewfinder", CAPTURE_MPLANE).start))
pipe = Pipe(USERPTR)
print("past the end", refusal(pipe.raw.put, used=6145), refusal(pipe.parameters.put, used=39329))

# Nothing runs until the last node has started, and parameters count as they were when queued.
pipe.parameters.put(0, bytes(39328))
pipe.parameters.data[0][:12] = b"\xff" * 12
pipe.image.put(0)
pipe.statistics.put(0)
pipe.raw.put(1, flat(400))
for queue in pipe.all[1:]:
    queue.start()
pipe.raw.data[1].close()
pipe.parameters.start()
print("unmapped", failures(queue.take() for queue in pipe.all))

print("short", failures(pipe.job(400, bytes(100))))
print("wrong", failures(pipe.job(400, b"\xff" * 39328)))
print("good", failures(pipe.job(400)), pipe.statistics.data[0][0])
`)
	r.WantOutput(t, "disabled link EINVAL", "past the end EINVAL EINVAL", "unmapped xxxx", "short x...", "wrong x...", "good .... 100")
	if !strings.Contains(r.Log, "reading the buffer on pad 0: the range is not mapped readable") {
		t.Errorf("the log does not name the cause:\n%s", r.Log)
	}
}

func TestAnOutputNodeStreamsAlone(t *testing.T) {
	b := bench.New(t)
	b.WriteFile("board.yaml", `version: 1
entities:
  - {name: Display, kind: capture, pads: [source], format: GREY/64x48}
  - {name: Planes, kind: capture, pads: [source], format: NV12M/64x48, multiplanar: true}
  - {name: Data, kind: capture, pads: [source], metadata: true, formats: [{fourcc: DATA, size: 100}]}
`)
	python(t, b, "-p board.yaml", "", `
display, data = Queue("Display", OUTPUT), Queue("Data", META_OUTPUT)
print(*(refusal(display.put, used=used) for used in (3071, 3073)), refusal(display.put, field=7))
print(display.put(0).used, display.put(1, used=3072).used, data.put(0, b"abc").used)
display.start()
first, second = display.take(), display.take()
print(first.sequence, second.sequence, second.used, second.time - first.time > 0.039)
`).WantOutput(t, "EINVAL EINVAL EINVAL", "3072 3072 3", "0 1 3072 True")

	r := b.Run("--unpaced -p board.yaml -p board.yaml", `
		for node in 0 1 2; do v4l2-compliance -d $node -s5 -e $((node % 2 + 3)); done | grep -E 'fail|warn|FAIL|test (MMAP|USERPTR|DMABUF) .select|^Total'`)
	if strings.Count(r.Stdout, ": OK\n") != 12 || strings.Count(r.Stdout, "Failed: 0, Warnings: 0") != 3 {
		t.Errorf("v4l2-compliance:\n%s", r.Stdout)
	}
}

func TestFaultsAndTheTraceReachJobs(t *testing.T) {
	r := python(t, bench.New(t), "--trace trace.jsonl -p ipu3-imgu", smallImgU, imgu+`
import time

def fault(node, *flags):
    subprocess.check_call(["vsubdevd", "fault", "add", "ipu3-imgu 0 " + node, "--times", "1", *flags])

pipe = Pipe().start()
fault("3a stat", "--frames", "drop")
pipe.statistics.put(0)
for _ in range(2):
    pipe.image.put(0)
    pipe.raw.put(0, flat(400))
    print(pipe.image.take().sequence, pipe.raw.take().sequence, pipe.statistics.ready())
print("dropped until", pipe.statistics.take().sequence)

fault("3a stat", "--frames", "late", "--delay", "300ms")
before = time.monotonic()
done = pipe.job(400)
print("late", time.monotonic() - before >= 0.3, {d.sequence for d in done})

fault("3a stat", "--frames", "late", "--delay", "1h")
pipe.statistics.put(0)
pipe.raw.put(0)
pipe.raw.take()
print("held", not pipe.statistics.ready())
pipe.statistics.stop()
pipe.statistics.start()

fault("parameters", "--ioctl", "QBUF", "--errno", "EINVAL")
gains = bytes(4) + b"\x09" + bytes(39323)
print("refused", refusal(pipe.job, 400, gains), refusal(pipe.job, 400, gains))
`)
	r.WantOutput(t, "0 0 False", "1 1 True", "dropped until 1", "late True {2}", "held True", "refused EINVAL accepted")
	if trace := r.Text(t, "trace.jsonl"); strings.Count(trace, `"blocks":["bnr","ccm"]`) != 1 {
		t.Errorf("the trace does not name the blocks once:\n%s", trace)
	}
}
