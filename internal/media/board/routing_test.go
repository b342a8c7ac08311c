package board

import (
	"errors"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func TestRoutingErrorsFollowTheKernelsVersion(t *testing.T) {
	model := &devices.Model{Pads: []uapi.PadFlags{uapi.MEDIA_PAD_FL_SINK, uapi.MEDIA_PAD_FL_SOURCE}, Routing: &devices.Routing{}}
	var nine []devices.Route
	for id := range uint32(9) {
		nine = append(nine, devices.Route{Sink: devices.Stream{ID: id}, Source: devices.Stream{Pad: 1, ID: id}, Active: true})
	}
	for kernel, want := range map[uint32][2]error{0x060c00: {nil, unix.EINVAL}, 0x070300: {unix.E2BIG, unix.ENXIO}} {
		many, twice := checkRoutes(model, nine, kernel), checkRoutes(model, []devices.Route{nine[0], nine[0]}, kernel)
		if !errors.Is(many, want[0]) || !errors.Is(twice, want[1]) {
			t.Errorf("%#x: got %v and %v", kernel, many, twice)
		}
	}
}
