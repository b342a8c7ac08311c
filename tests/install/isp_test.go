package install

import "testing"

// balance closes a white balance loop. The top left pixel is the chart's grey wall.
const balance = `
from node import *

starts = FrameStarts("ISP")
parameters, statistics, image = Queue("Parameters", META_OUTPUT), Queue("Statistics", META_CAPTURE), Queue("Image", CAPTURE)
print(refusal(parameters.put, data=bytes(7)), refusal(parameters.put, data=b"\xff" * 8))

def job(red, blue):
    queues = parameters, statistics, image
    for queue, data in zip(queues, (struct.pack("2I", red, blue), b"", b"")):
        queue.put(0, data)
        queue.start()
    sequences = {queue.take().sequence for queue in queues}
    wall = image.data[0][3 * (160 * 60 + 2):][:3]
    print(sequences, starts.take(), "grey" if max(wall) - min(wall) < 8 else "tinted")
    return struct.unpack("3I", statistics.data[0])

red, green, blue = job(256, 256)
job(256 * green // red, 256 * green // blue)
`

func TestISPOutsideTheModule(t *testing.T) {
	b := outside(t, "balancer")
	shell(t, b.Dir, `cp "$SOURCE"/tests/isp/testdata/node.py .`)
	b.WriteFile("balance.py", balance)
	b.Host(`./balancer run --unpaced -p board.yaml -- sh -ec './balancer scene --kelvin 3200 >&2; python3 -B balance.py'`).
		WantOutput(t, "EINVAL ERANGE", "{0} 0 tinted", "{1} 1 grey")
}
