package serve

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/tests/toy"
)

func TestOptions(t *testing.T) {
	p, err := Options{Group: "1234"}.permissions()
	toy.Check(t, err)
	toy.Expect(t, "a group by number", p, host.Permissions{Mode: 0o660, GID: 1234})
	for options, want := range map[Options]string{
		{Group: "no such group"}: `there is no group "no such group"`,
		{Group: "-1"}:            `there is no group "-1"`,
		{Mode: 0o4660}:           "mode 04660",
	} {
		if _, err := Open(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", options, err, want)
		}
	}
}

func TestCeilingAdmitsNobodyNew(t *testing.T) {
	rights := func(p host.Permissions, groups uint32) fs.FileMode {
		if groups&p.GID != 0 {
			return p.Mode >> 3 & 7
		}
		return p.Mode & 7
	}
	// Groups 1 and 2 are bits of the set that a user is in.
	for _, realGroup := range []uint32{1, 2} {
		for realMode := range fs.FileMode(0o100) {
			ceiling := host.Permissions{Mode: 0o600 | realMode, GID: realGroup}
			for mode := range fs.FileMode(0o100) {
				wanted := host.Permissions{Mode: 0o600 | mode, GID: 1}
				got := below(wanted, &ceiling)
				for groups := range uint32(4) {
					if rights(got, groups)&^(rights(ceiling, groups)&rights(wanted, groups)) != 0 {
						t.Fatalf("%+v below %+v gives %+v", wanted, ceiling, got)
					}
				}
			}
		}
	}
	usual := host.Permissions{Mode: 0o660, GID: 44}
	toy.Expect(t, "below its equal", below(usual, &usual), usual)
}

func TestRemedies(t *testing.T) {
	for _, test := range []struct {
		err  error
		root bool
		want string
	}{
		{unix.ENOENT, true, "modprobe cuse"},
		{unix.ENOENT, false, "as root"},
		{unix.EACCES, false, "sudo vsubdevd serve"},
		{nil, false, "sudo vsubdevd serve"},
		{unix.EPERM, true, "--device /dev/cuse"},
	} {
		message := explain(test.err, test.root).Error()
		if !strings.Contains(message, test.want) || !strings.Contains(message, "vsubdevd run") {
			t.Errorf("%v, root %t: %s", test.err, test.root, message)
		}
	}
}

func TestClaimsAvoidWhatIsInUse(t *testing.T) {
	root := t.TempDir()
	for _, path := range []string{"dev/video0", "sys/class/video4linux/video1", "sys/class/cuse/video3", "sys/dev/char/81:257"} {
		toy.Check(t, os.MkdirAll(filepath.Join(root, path), 0o755))
	}
	daemon := func() *claims {
		fd, err := unix.Open(filepath.Join(root, "dev/cuse"), unix.O_RDWR|unix.O_CREAT|unix.O_CLOEXEC, 0o600)
		toy.Check(t, err)
		return &claims{fd: fd, root: root}
	}
	expect := func(c *claims, class host.Class, want string, minor uint32) {
		t.Helper()
		name, number, err := c.claim(class, nil, host.VideoMajor)
		toy.Check(t, err)
		toy.Expect(t, "name", name, want)
		toy.Expect(t, "minor", number.Minor, minor)
	}
	first, second, third := daemon(), daemon(), daemon()
	defer second.close()
	defer third.close()
	expect(first, host.Video, "video2", 256)
	expect(second, host.Video, "video4", 258)
	expect(first, host.Video, "video5", 259)
	expect(second, host.Subdev, "v4l-subdev0", 260)
	first.close()
	expect(third, host.Video, "video2", 256)
}
