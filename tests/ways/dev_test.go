package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestANodeIsOneDeviceByEveryWay(t *testing.T) {
	b := bench.New(t)
	b.WriteFile("small.yaml", small)
	b.BuildC("capture", "testdata/capture.c")
	b.Run("-p small.yaml", prelude+`
		identity='%F %t:%T %d %i %s'
		exec 3</dev/video0
		node=$(stat -c "$identity" /dev/video0)
		has "$node" 'character special file 51:'
		same "$(readlink /proc/$$/fd/3)" /dev/video0
		same "$(stat -Lc "$identity" /proc/$$/fd/3)" "$node"
		same "$(stat -c "$identity" - <&3)" "$node"

		alone() { bwrap --ro-bind / / --dev /dev --unshare-pid --proc /proc --dev-bind /dev/video0 /dev/camera "$@"; }
		same "$(alone stat -c "$identity" /dev/camera)" "$node"
		same "$(alone capture /dev/camera mmap userptr)" '64x48 in 9216 bytes'
	`)
}

func TestLinksInDevStayInside(t *testing.T) {
	const script = prelude + `
		cat >set-up <<-'END'
			ln -s /dev/video0 /dev/video-$NAME
			ln -sf /dev/v4l-subdev0 /dev/video-$NAME
			mkdir -p /dev/$NAME/a /dev/v4l/by-name
			ln -s ../../video0 /dev/v4l/by-name/front
			mv /dev/v4l/by-name/front /dev/$NAME/a
			v4l2-ctl -d /dev/video-$NAME -C exposure
			test -c /dev/$NAME/a/front
			if rmdir /dev/$NAME/a || rm /dev/char/81:* || ln -sf null /dev/video0 || ln -s a /sys/class/video4linux/b; then exit 1; fi
			rm -r /dev/$NAME/a
			test ! -e /dev/$NAME/a
		END
		export NAME=camera-$$
		vsubdevd run -- $AS sh -e set-up
		[[ ! -L /dev/video-$NAME && ! -e /dev/$NAME ]]
	`
	b := bench.New(t)
	b.Host(script, bench.Env("AS="))
	b.Host(script, bench.Env("AS="), bench.AsRoot)
	b.Host(script, bench.Env("AS=as-user"), bench.AsRoot)
}
