package bench

import (
	"slices"
	"time"
)

// An Option changes how scripts run. Give it to [New] for all scripts of a
// bench, or to the method that runs one.
type Option func(*settings)

const defaultDaemon = "github.com/vsubdev/vsubdev/cmd/vsubdevd"

type settings struct {
	daemon    string
	race      bool
	root      bool
	guest     bool
	udev      bool
	oldTools  bool
	backports bool
	mayFail   bool
	deadline  time.Duration
	env       []string
	modules   []string
	stage     string
	kernel    string
}

func (b *Bench) settings(options []Option) settings {
	s := settings{daemon: defaultDaemon, deadline: 15 * time.Minute}
	for _, option := range slices.Concat(b.options, options) {
		option(&s)
	}
	return s
}

// AsRoot makes [Bench.Host] and [Bench.Run] run the script as root. When the
// tests are not root themselves, that takes place in the guest.
func AsRoot(s *settings) { s.root = true }

// InGuest moves [Bench.Host] and [Bench.Run] to the guest, with the same user.
// That is the place for 32-bit clients, which not every host can run, and for
// `vsubdevd run` beside a real driver.
func InGuest(s *settings) { s.guest = true }

// OldTools puts v4l-utils 1.22 on PATH in place of 1.30.
func OldTools(s *settings) { s.oldTools = true }

// Backports puts libcamera 0.7 on PATH in place of 0.4: cam, lc-compliance,
// libcamerify and GStreamer's libcamerasrc. With them come mpv, fswebcam,
// python3.13 with OpenCV, pipewire, wireplumber, pw-cli and pw-dump.
func Backports(s *settings) { s.backports = true }

// MayFail leaves it to the test to judge [Result.Status].
func MayFail(s *settings) { s.mayFail = true }

// Race builds vsubdevd with the race detector, whose report fails the test.
// It is for [New] only.
func Race(s *settings) { s.race = true }

// NoDaemon leaves vsubdevd unbuilt. It is for [New] only.
func NoDaemon(s *settings) { s.daemon = "" }

// Daemon builds vsubdevd from another main package, such as one with models of
// its own. It is for [New] only.
func Daemon(pkg string) Option {
	return func(s *settings) { s.daemon = pkg }
}

// Deadline replaces the 15 minutes after which a script is killed and the
// test fails.
func Deadline(d time.Duration) Option {
	return func(s *settings) { s.deadline = d }
}

// Env adds NAME=VALUE pairs to the environment of the script and of vsubdevd.
// The test's own environment is not passed on.
func Env(pairs ...string) Option {
	return func(s *settings) { s.env = append(s.env, pairs...) }
}

// Udev starts udevd in the guest, before [Modules] are loaded. libcamera needs it
// to find vimc. It does nothing on the host.
func Udev(s *settings) { s.udev = true }

// Modules loads kernel modules, such as vimc, before anything runs in the
// guest. It does nothing on the host.
func Modules(names ...string) Option {
	return func(s *settings) { s.modules = append(s.modules, names...) }
}

// ModuleStage gives the guest's modprobe the modules of a stage of scripts/provision
// in place of its own: "vivid" has vivid, vim2m and cuse. It does nothing on the host.
func ModuleStage(name string) Option {
	return func(s *settings) { s.stage = name }
}

// Kernel gives the guest the kernel of a Debian release: bullseye has Linux 5.10, bookworm
// 6.1, and backports the newest. Each has FUSE. The only camera module is vivid, in the last.
func Kernel(release string) Option { return func(s *settings) { s.kernel = release } }
