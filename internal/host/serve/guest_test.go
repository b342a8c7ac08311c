package serve

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/tests/toy"
)

func TestMain(m *testing.M) {
	Main()
	toy.ServeIfAsked((&daemon{board: &host.Board{Model: "Toy"}, slots: map[string]host.Slot{}}).obey)
	os.Exit(m.Run())
}

// daemon is the other process of the tests in the guest.
type daemon struct {
	host  *Host
	board *host.Board
	slots map[string]host.Slot
}

const daemonLog = "/tmp/daemon.log"

func (d *daemon) obey(verb string, arguments []string) (answer string, err error) {
	switch verb {
	case "open":
		log, err := os.Create(daemonLog)
		if err != nil {
			return "", err
		}
		logrus.SetOutput(log)
		unix.Umask(0o077)
		d.host, err = Open(Options{})
		return "", err
	case "show":
		return "", d.slots[arguments[0]].Show()
	case "hide":
		return "", d.slots[arguments[0]].Hide()
	case "close":
		return "", d.host.Close()
	}
	node := host.Node{Class: host.Subdev, Board: d.board, Label: "toy\n1-0010", Device: new(toy.Device)}
	switch verb {
	case "media":
		node.Class = host.Media
	case "video":
		node.Class = host.Video
	case "private":
		node.Ceiling = &host.Permissions{Mode: 0o660, GID: 12345}
	}
	slot, err := d.host.Add(node)
	if err != nil {
		return "", err
	}
	d.slots[slot.Place().Path] = slot
	return slot.Place().Path, nil
}

// serve starts a daemon that shows a node of each kind given.
func serve(t *testing.T, kinds ...string) (*toy.Process, []string) {
	t.Helper()
	p := toy.Start(t)
	p.Order("open")
	t.Cleanup(func() {
		if p.ProcessState == nil {
			p.Order("close")
		}
	})
	var paths []string
	for _, kind := range kinds {
		paths = append(paths, p.Order(kind))
		p.Order("show", paths[len(paths)-1])
	}
	return p, paths
}

func shell(t *testing.T, script string) string {
	t.Helper()
	output, err := exec.Command("sh", "-ec", script).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return strings.TrimSpace(string(output))
}

func status(t *testing.T, path string) (stat unix.Stat_t) {
	t.Helper()
	toy.Check(t, unix.Stat(path, &stat))
	return stat
}

func sysfsOf(t *testing.T, path string) string {
	t.Helper()
	device := status(t, path).Rdev
	return fmt.Sprintf("/sys/dev/char/%d:%d", unix.Major(device), unix.Minor(device))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// traces lists what daemons have put on the machine.
func traces(t *testing.T) string {
	t.Helper()
	return shell(t, `grep ^vsubdevd /proc/mounts || true; ls /sys/class/cuse; ls /dev | grep -E '^(media|video|v4l-|vsubdevd)' || true`)
}

func usualPermissions(t *testing.T, path string) bool {
	t.Helper()
	video, err := user.LookupGroup("video")
	toy.Check(t, err)
	stat := status(t, path)
	return stat.Mode == unix.S_IFCHR|0o660 && stat.Uid == 0 && strconv.Itoa(int(stat.Gid)) == video.Gid
}

func TestInGuest(t *testing.T) {
	if !toy.InGuest(t) {
		return
	}
	if err := Check(); err == nil || !strings.Contains(err.Error(), "modprobe cuse") {
		t.Errorf("without the module: %v", err)
	}
	shell(t, "modprobe cuse")
	toy.Check(t, Check())
	for _, test := range []struct {
		name string
		run  func(*testing.T)
	}{
		{"Conform", conform},
		{"Nodes", nodes},
		{"HideAndShow", hideAndShow},
		{"TwoDaemons", twoDaemons},
		{"Killed", killed},
		{"DevIsNoDevtmpfs", plainDev},
		{"Udev", udev},
		{"FiveHundred", fiveHundred},
		{"BesideVimc", besideVimc},
	} {
		t.Run(test.name, test.run)
		toy.Expect(t, "left by "+test.name, traces(t), "")
	}
}

func conform(t *testing.T) {
	_, paths := serve(t, "subdev")
	toy.Conform(t, paths[0])
	c := toy.Open(t, paths[0], 0)
	list := toy.ListOf(t, toy.Map(t, -1, 128<<10-24-16))
	toy.Expect(t, "as much as MaxTransfer", toy.Call(c, toy.Walk, list), 0)
	toy.Expect(t, "requests for two levels of pointers", list.Rounds, 4)
	toy.Expect(t, "more", toy.Call(c, toy.Walk, toy.ListOf(t, toy.Map(t, -1, 128<<10))), unix.ENOMEM)
}

func nodes(t *testing.T) {
	p, paths := serve(t, "media", "subdev", "video", "private")
	toy.Expect(t, "names", strings.Join(paths, " "), "/dev/media0 /dev/v4l-subdev0 /dev/video0 /dev/v4l-subdev1")
	toy.Expect(t, "the sub-device's number", sysfsOf(t, paths[1]), "/sys/dev/char/81:257")
	toy.Expect(t, "the media node has a major of its own", unix.Major(status(t, paths[0]).Rdev) != host.VideoMajor, true)
	for _, path := range paths[:3] {
		toy.Expect(t, path+" is 0660 root:video", usualPermissions(t, path), true)
	}
	toy.Expect(t, "below a ceiling", fs.FileMode(status(t, paths[3]).Mode).Perm(), 0o600)
	toy.Expect(t, "sysfs, as an ordinary user sees it",
		shell(t, `as-user sh -c 'cd /sys/dev/char/81:257; cat name dev device/media0/model; grep DEVNAME uevent; ls device'`),
		"toy 1-0010\n81:257\nToy\nDEVNAME=v4l-subdev0\nmedia0")
	toy.Expect(t, "a node not yet shown", exists(p.Order("video")), false)

	c := toy.Open(t, paths[1], 0)
	_, result := c.Block()
	p.Order("close")
	toy.Expect(t, "a call that was blocked", <-result, unix.ENODEV)
	toy.Expect(t, "left while a file is open", traces(t), "")
}

func hideAndShow(t *testing.T) {
	p, paths := serve(t, "media", "subdev")
	for _, path := range paths {
		sysfs := sysfsOf(t, path)
		comeBack := func() {
			t.Helper()
			p.Order("show", path)
			toy.Expect(t, "number", sysfsOf(t, path), sysfs)
			toy.Expect(t, "permissions", usualPermissions(t, path), true)
			toy.Expect(t, "sysfs", exists(sysfs+"/device/media0"), true)
			toy.Open(t, path, 0).Close()
		}
		p.Order("hide", path)
		toy.Expect(t, "hidden with no file open", exists(path) || exists(sysfs), false)
		comeBack()

		c := toy.Open(t, path, 0)
		p.Order("hide", path)
		toy.Expect(t, "hidden with a file open", exists(path) || exists(sysfs+"/uevent"), false)
		toy.Expect(t, "files, as the open one sees it", c.State().Files, 1)
		_, err := unix.Open(fmt.Sprintf("/proc/self/fd/%d", c.FD), unix.O_RDWR, 0)
		toy.Expect[error](t, "open by another way", err, unix.ENODEV)
		comeBack()
		toy.Expect(t, "files", c.State().Files, 1)

		p.Order("hide", path)
		c.Close()
		toy.Eventually(t, "the device goes with its last file", func() bool { return !exists(sysfs) })
		toy.Check(t, os.WriteFile(path, nil, 0o600))
		message, _ := p.Try("show", path)
		toy.Expect(t, "a name taken meanwhile", message, "another device has taken the name "+path)
		toy.Check(t, os.Remove(path))
		comeBack()
	}
}

func twoDaemons(t *testing.T) {
	first, hidden := serve(t, "media")
	first.Order("hide", hidden[0])
	second, _ := serve(t)
	var group sync.WaitGroup
	var paths [2][]string
	for i, p := range []*toy.Process{first, second} {
		group.Go(func() {
			for range 5 {
				paths[i] = append(paths[i], p.Order("media"), p.Order("subdev"))
			}
			for _, path := range paths[i] {
				p.Order("show", path)
			}
		})
	}
	group.Wait()
	first.Order("show", hidden[0])
	numbers := map[uint64]bool{}
	for _, path := range append(append(hidden, paths[0]...), paths[1]...) {
		numbers[status(t, path).Rdev] = true
	}
	toy.Expect(t, "distinct nodes", len(numbers), 21)
}

func killed(t *testing.T) {
	p, before := serve(t, "media", "subdev", "video")
	c := toy.Open(t, before[2], 0)
	// Shown again like this, the node is not the kernel's to remove.
	p.Order("hide", before[2])
	p.Order("show", before[2])
	_, result := c.Block()
	bystander, _ := serve(t, "subdev")
	p.Kill()
	toy.Expect(t, "a call that was blocked", <-result, unix.ECONNABORTED)

	next, after := serve(t, "media", "subdev", "video")
	toy.Expect(t, "names", fmt.Sprint(after), fmt.Sprint(before))
	toy.Expect(t, "files", toy.Open(t, after[2], 0).State().Files, 1)
	toy.Expect(t, "the other daemon's node", toy.Open(t, "/dev/v4l-subdev1", 0).State().Files, 1)
	next.Kill()
	bystander.Kill()
	serve(t)
}

// plainDev has the /dev of a container, where the kernel makes no nodes.
func plainDev(t *testing.T) {
	shell(t, `mkdir /tmp/dev; mount -t tmpfs dev /tmp/dev; cp -a /dev/cuse /dev/null /tmp/dev; mount --bind /tmp/dev /dev`)
	t.Cleanup(func() { toy.Check(t, unix.Unmount("/dev", unix.MNT_DETACH)) })
	for range 2 {
		p, paths := serve(t, "subdev")
		toy.Expect(t, "name", paths[0], "/dev/v4l-subdev0")
		toy.Expect(t, "files", toy.Open(t, paths[0], 0).State().Files, 1)
		p.Kill()
	}
	serve(t)
	toy.Expect(t, "left", traces(t), "")
}

func udev(t *testing.T) {
	toy.Check(t, os.MkdirAll("/run/udev/rules.d", 0o755))
	toy.Check(t, os.WriteFile("/run/udev/rules.d/99-toy.rules", []byte(`SUBSYSTEM=="cuse", MODE="0666", GROUP="root"`+"\n"), 0o644))
	shell(t, "/usr/lib/systemd/systemd-udevd --daemon >/tmp/udev.log 2>&1")
	defer shell(t, "udevadm control --exit")
	_, paths := serve(t, "subdev")
	database := "/run/udev/data/c" + filepath.Base(sysfsOf(t, paths[0]))
	toy.Eventually(t, "udev has seen the node", func() bool { return exists(database) })
	for _, script := range []string{"", "echo add >" + sysfsOf(t, paths[0]) + "/uevent"} {
		shell(t, script+"\nudevadm settle")
		toy.Eventually(t, "the permissions are ours", func() bool { return usualPermissions(t, paths[0]) })
	}
}

func fiveHundred(t *testing.T) {
	p, paths := serve(t, strings.Fields(strings.Repeat("subdev ", 500))...)
	for _, path := range paths {
		c := toy.Open(t, path, 0)
		toy.Expect(t, "files", c.State().Files, 1)
		c.Close()
	}
	threads, err := os.ReadDir(fmt.Sprintf("/proc/%d/task", p.Process.Pid))
	toy.Check(t, err)
	toy.Expect(t, "far fewer threads than nodes", len(threads) < 50, true)
	t.Log(len(threads), "threads;", shell(t, fmt.Sprintf("grep VmRSS /proc/%d/status", p.Process.Pid)))
}

func besideVimc(t *testing.T) {
	defer shell(t, "modprobe -r vimc")
	early, paths := serve(t, "media", "subdev")
	shell(t, "modprobe vimc")
	toy.Expect(t, "our node, with vimc loaded later", toy.Open(t, paths[1], 0).State().Files, 1)
	toy.Eventually(t, "the log names the clash", func() bool {
		log, _ := os.ReadFile(daemonLog)
		return strings.Contains(string(log), "a real device wants the name /dev/media0")
	})
	early.Order("close")

	shell(t, "modprobe -r vimc; modprobe vimc")
	subdevs, err := filepath.Glob("/dev/v4l-subdev*")
	toy.Check(t, err)
	late, paths := serve(t, "media", "subdev")
	toy.Expect(t, "names after vimc's", fmt.Sprint(paths), fmt.Sprintf("[/dev/media1 /dev/v4l-subdev%d]", len(subdevs)))
	toy.Expect(t, "files", toy.Open(t, paths[1], 0).State().Files, 1)
	late.Order("close")
	toy.Expect(t, "vimc's node", shell(t, "media-ctl -d /dev/media0 -e 'Sensor A'"), "/dev/v4l-subdev0")

	place, err := new(Host).Expose("/dev/video0", nil)
	toy.Check(t, err)
	toy.Expect(t, "a real node stays", fmt.Sprint(place.Path, " ", place.Number.Major), "/dev/video0 81")
}
