package isp

import (
	"bytes"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestRulesOfTheRaspberryPiReceiver(t *testing.T) {
	t.Parallel()
	bench.New(t).Run("-p rpi5 --unpaced", `
		v4l2-ctl -v width=1640,height=1232,pixelformat=pRAA --get-fmt-video | grep -o 'Line *: .*' | tr -s ' '
		v4l2-ctl --stream-mmap --stream-count 1 2>&1 | grep -o 'STREAMON.*' || true
		for code in SRGGB16_1X16 SBGGR16_1X16 SRGGB12_1X12 SRGGB10_1X10; do
			media-ctl -V "'csi2':1 [fmt:$code/64x64]"
			media-ctl --get-v4l2 "'csi2':1" | grep -o 'fmt:[^ ]*'
		done
		for routes in 0/0-\>1/1[1] 0/0-\>1/0[1],0/0-\>2/0[1] 0/0-\>1/0[1],0/1-\>2/0[1]; do
			media-ctl -R "'csi2'[$routes]" 2>&1 | grep -o 'No such device or address' || echo accepted
		done
		for node in 1 6; do v4l2-ctl -d $node --list-formats-meta; done | grep -o "'....'" | xargs
		v4l2-ctl -d 7 --get-fmt-meta-out | grep -o "'....'\|632" | xargs
	`).WantOutput(t,
		"Line : 2064", "STREAMON returned -1 (Invalid argument)",
		"fmt:SRGGB16_1X16/1920x1080", "fmt:SRGGB16_1X16/1920x1080", "fmt:SRGGB16_1X16/1920x1080", "fmt:SRGGB10_1X10/1920x1080",
		"No such device or address", "No such device or address", "accepted",
		"MET8 MC1A MC1C RPFS", "RPFC 632")
}

func TestAChannelCapturesImagesOrMetadata(t *testing.T) {
	t.Parallel()
	bench.New(t).Run("-p rpi5 --sensor imx708 --unpaced", `
		media-ctl -R "'csi2'[0/1->1/0[1]]"
		media-ctl -V "'imx708 10-0010':0/0 [fmt:SRGGB10_1X10/1536x864]"
		v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-fmt pad=0,stream=1,code=0x8002,width=1536,height=2 >&2
		python3 - <<END
import fcntl, struct
with open("/dev/video0", "r+b", 0) as node:
    def ioctl(request, layout, *values):
        return struct.unpack(layout, fcntl.ioctl(node, request, struct.pack(layout, *values)))
    print(ioctl(0xc0d05605, "I4x4sIII184x", 13, b"MC1A", 0, 1536, 2)[2])  # S_FMT of metadata
    ioctl(0xc0145608, "III8x", 2, 13, 1)  # REQBUFS
    try:
        ioctl(0xc0145608, "III8x", 2, 1, 1)
    except OSError as e:
        print(e.strerror)
    ioctl(0xc058560f, "II52xI24x", 0, 13, 1)  # QBUF
    ioctl(0x40045612, "I", 13)  # STREAMON
    print(ioctl(0xc0585611, "III48xI24x", 0, 13, 0, 1)[2])  # DQBUF
END
		media-ctl -R "'csi2'[0/0->1/0[1]]" -V "'csi2':0/0 [fmt:SRGGB10_1X10/1536x864]"
		v4l2-ctl -v width=1536,height=864 --stream-mmap --stream-count 1 --stream-to image >&2
		wc -c <image`).WantOutput(t, "3840", "Device or resource busy", "3840", "1658880")
}

// These are the commands that users of Raspberry Pi OS post.
func TestRawFramesAndEmbeddedDataOnRaspberryPiOS(t *testing.T) {
	t.Parallel()
	r := bench.New(t).Run("-p rpi5-pios --unpaced", `
		media-ctl -r
		media-ctl -l '"csi2":4 -> "rp1-cfe-csi2_ch0":0 [1], "csi2":5 -> "rp1-cfe-embedded":0 [1]'
		media-ctl -V '"imx708":0 [fmt:SRGGB10_1X10/1536x864], "csi2":0 [fmt:SRGGB10_1X10/1536x864 field:none]'
		v4l2-ctl -d /dev/v4l-subdev2 -c exposure=0x123
		v4l2-ctl -d /dev/video0 -v width=1536,height=864,pixelformat=pRAA --stream-mmap --stream-count 1 --stream-to image
		v4l2-ctl -d /dev/video1 --stream-mmap --stream-count 1 --stream-to embedded`)
	if got := len(r.File(t, "image")); got != 1536*864*10/8 {
		t.Errorf("the image has %d bytes", got)
	}
	// Every fifth byte is a dummy. The exposure is at 0x0202.
	want := []byte{0x0a, 0xaa, 0x00, 0xa5, 0x55, 0x05, 0x5a, 0x00, 0xaa, 0x55, 0x02, 0xa5, 0x02, 0x5a, 0x55, 0x01, 0x5a, 0x23}
	if got := r.File(t, "embedded"); len(got) != 28800 || !bytes.HasPrefix(got, want) {
		t.Errorf("the embedded data has %d bytes, and starts with % x", len(got), got[:min(len(got), len(want))])
	}
}

func TestAFrameWaitsForAClientThatIsTakingTheOneBefore(t *testing.T) {
	t.Parallel()
	python(t, bench.New(t), "-p rpi5-pios --unpaced", `
		media-ctl -r
		media-ctl -l '"csi2":4 -> "pisp-fe":0 [1], "pisp-fe":2 -> "rp1-cfe-fe_image0":0 [1], "csi2":5 -> "rp1-cfe-embedded":0 [1]'
		media-ctl -V '"imx708":0 [fmt:SRGGB10_1X10/1536x864], "csi2":0 [fmt:SRGGB10_1X10/1536x864 field:none]'
		media-ctl -V '"csi2":4 [fmt:SRGGB16_1X16/1536x864 field:none]'
		v4l2-ctl -d "$(media-ctl -e rp1-cfe-fe_image0)" -v width=1536,height=864,pixelformat=RG16`, `
import time
image, embedded = Queue("rp1-cfe-fe_image0", CAPTURE), Queue("rp1-cfe-embedded", META_CAPTURE, count=4)
for index in range(4):
    embedded.put(index)
image.put()
image.start()
embedded.start()
image.take()
uneven = time.monotonic()
image.put()
time.sleep(0.05)
even = time.monotonic()
embedded.take()
print(image.take().time >= min(even, uneven + 0.25) - 1e-6)
# A client that leaves one node alone still gets its frames.
for _ in range(2):
    image.put()
    print(image.take().sequence)
`).WantOutput(t, "True", "2", "3")
}

func TestRaspberryPisClientsFindTheirHeap(t *testing.T) {
	t.Parallel()
	bench.New(t).Host(`
		vsubdevd run -p rpi5-pios -- sh -c 'for m in /dev/media*; do media-ctl -d $m -p; done' | vsubdevd import - >board.yaml
		for board in rpi5 rpi5-pios board.yaml; do
			vsubdevd run -p $board -- sh -c 'cd /dev/dma_heap; test -c vidbuf_cached && readlink vidbuf_cached linux,cma' | xargs
		done
		echo '{version: 1, device: {heap_aliases: [../null]}, entities: [{name: a, kind: plain}]}' >bad.yaml
		vsubdevd check bad.yaml 2>&1 | grep -o '"../null" is no further name' || true
	`).WantOutput(t, "system system", "system system", "system system", `"../null" is no further name`)
}
