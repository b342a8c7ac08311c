package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// buildClients makes NAME-SUFFIX of each C client.
func buildClients(b *bench.Bench, suffix string, flags ...string) {
	for _, name := range []string{"calls", "stat", "capture", "pointers"} {
		b.BuildC(name+"-"+suffix, "testdata/"+name+".c", flags...)
	}
}

// small has video nodes of both kinds, with frames that an emulated processor
// draws quickly, and the structs that the default board lacks.
const small = `version: 1
entities:
  - {name: one, kind: sensor, codes: [RGB888_1X24], modes: [{size: 64x48}], controls: {unit_cell_size: {default: 1120x1400}}}
  - {name: two, kind: sensor, codes: [RGB888_1X24], modes: [{size: 64x48}]}
  - {name: single, kind: capture}
  - {name: planar, kind: capture, multiplanar: true}
  - {name: bridge, kind: hdmi}
links:
  - {from: one, to: single, immutable: true}
  - {from: two, to: planar, immutable: true}
`

const boards = "-p imx219 -p small.yaml"

const clients = prelude + `
	ours
	small() { media-ctl -d /dev/media1 -e $1; }
	one=$(small one) bridge=$(small bridge) single=$(small single) planar=$(small planar) memory=userptr
	[[ $WAY == serve ]] || memory+=' mmap'
	for build in $BUILDS; do
		calls-$build $media $sensor
		pointers-$build $one $bridge
		same "$(capture-$build $single $memory)" '64x48 in 9216 bytes'
		same "$(capture-$build $planar $memory)" '64x48 in 9216 bytes, planar'
		for node in $media $single; do
			number=$(stat-$build $node)
			has "$(</sys/dev/char/$number/uevent)" DEVNAME=${node#/dev/}
		done
	done
`

// The clients are static, and make their system calls without a library's help.
func TestStaticAndGoClients(t *testing.T) {
	b := bench.New(t, bench.Env("BUILDS=64"))
	buildClients(b, "64")
	b.BuildGo("goclient", "./testdata/goclient")
	b.WriteFile("small.yaml", small)
	b.BothWays(boards, clients+`same "$(goclient $sensor)" Dcrw-rw----`, nil)
}

func TestRunHasNoRace(t *testing.T) {
	b := bench.New(t, bench.Race, bench.Env("BUILDS=64"))
	buildClients(b, "64")
	b.WriteFile("small.yaml", small)
	b.Run(boards, clients+"udevadm info $sensor")
}

func TestClientsOf32Bits(t *testing.T) {
	b := bench.New(t, bench.InGuest, bench.Env("BUILDS=time32 time64"))
	buildClients(b, "time32", bench.I386...)
	buildClients(b, "time64", bench.I386Time64...)
	b.WriteFile("small.yaml", small)
	b.BothWays(boards, clients, nil)
}

// What the clients demand is what a driver does.
func TestClientsPassOnVimc(t *testing.T) {
	b := bench.New(t, bench.NoDaemon, bench.Modules("vimc"))
	buildClients(b, "64")
	buildClients(b, "time32", bench.I386...)
	buildClients(b, "time64", bench.I386Time64...)
	b.Guest(`
		sensor=$(media-ctl -e 'Sensor A')
		video=$(media-ctl -e 'Raw Capture 0')
		media-ctl -V '"Sensor A":0[fmt:SBGGR8_1X8/640x480], "Debayer A":0[fmt:SBGGR8_1X8/640x480]'
		v4l2-ctl -d $video -v pixelformat=BA81
		for build in 64 time32 time64; do
			capture-$build $video userptr mmap
			calls-$build /dev/media0 $sensor
			stat-$build $sensor
		done
	`)
}
