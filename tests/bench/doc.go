// Package bench runs shell scripts with real camera tools against vsubdevd, on
// this machine or in a QEMU guest that has CUSE and the kernel's vimc driver.
// `make provision` gets what it needs. Without that a test fails; under
// `go test -short` it is skipped.
//
//	func TestExposure(t *testing.T) {
//		b := bench.New(t)
//		b.BothWays("-p imx219", `
//			node=$(media-ctl -e 'imx219 1-0010')
//			v4l2-ctl -d $node -c exposure=100
//			v4l2-ctl -d $node -C exposure
//		`, func(t *testing.T, r bench.Result) {
//			if r.Stdout != "exposure: 100\n" {
//				t.Errorf("read back %q", r.Stdout)
//			}
//		})
//	}
//
// # Where a script runs
//
//	Method           Place   Script's user   Around the script
//	[Bench.Host]     host    ordinary        nothing
//	[Bench.Run]      host    ordinary        vsubdevd run ARGS
//	[Bench.Guest]    guest   root            nothing
//	[Bench.Serve]    guest   root            vsubdevd serve ARGS
//	[Bench.BothWays] Run and Serve, as subtests
//	[Bench.ARM]      a bare arm64 machine, which what follows does not describe
//	[Bench.ARMCamera] the same with libcamera, and with the files of Dir
//
// When the tests are root, the ordinary user is uid 65534, in a mount namespace
// where /dev/fuse is open to all. Every guest is a fresh Linux 6.12 with two
// emulated processors, no network and a writable root that it then forgets.
// There modprobe loads cuse, videodev and vimc, `vsubdevd run` works too (see
// [InGuest]), and `as-user COMMAND` runs a command as uid 65534. The guest is
// many times slower than the host, so give it few scripts that each do much.
//
// # What a script sees
//
// It is run by `bash -eu` in [Bench.Dir], with no input. A status other than 0
// fails the test and shows the failed line and all output; see [MayFail].
// Mind that -e ignores `! command`: write `if command; then exit 1; fi`.
// Whatever it leaves running in its process group is killed.
//
// On PATH are vsubdevd, the clients that the test has built, and Debian
// trixie's media-ctl, v4l2-ctl and v4l2-compliance (1.30; see [OldTools]), cam
// (0.4; see [Backports]), yavta, ffmpeg, ffprobe, gst-launch-1.0, udevadm, umockdev-run and strace,
// then the usual commands, with curl, jq and python3, and on the host dot.
// Under Run and Serve, $WAY is "run" or "serve", and $DAEMON_LOG is the file
// with vsubdevd's log. Under Serve, $DAEMON_PID is its process.
//
// # Clients of your own
//
//	b.BuildGo("probe", "./testdata/probe")
//	b.BuildC("probe32", "testdata/probe.c", bench.I386Time64...)
//
// They are static, so they run in both places, except that only the guest is
// sure to run 32-bit programs. vsubdevd and each client are built once for a
// test binary, however many tests ask.
//
// To try a script by hand, see the command in the shell directory.
package bench
