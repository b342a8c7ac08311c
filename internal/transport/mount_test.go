package transport

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/tests/toy"
)

func TestMain(m *testing.M) {
	toy.ServeIfAsked(new(mountServer).obey)
	flag.Parse()
	if !testing.Short() && os.Getenv(namespaceVariable) == "" {
		os.Exit(runInNamespaces())
	}
	os.Exit(m.Run())
}

// mountServer is the other process of the tests on a real mount.
type mountServer struct {
	mount *Mount
}

func (s *mountServer) obey(verb string, arguments []string) (string, error) {
	switch verb {
	case "mount":
		return "", s.start(arguments[0])
	case "close":
		s.mount.Close()
		return "", nil
	case "export":
		return export(arguments[0])
	default:
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return strconv.FormatUint(stats.Mallocs, 10), nil
	}
}

func (s *mountServer) start(dir string) error {
	fd, err := unix.Open("/dev/fuse", unix.O_RDWR|unix.O_CLOEXEC, 0)
	if err != nil {
		return fmt.Errorf("open /dev/fuse: %w", err)
	}
	// Mounts do not propagate out of a namespace of another user namespace.
	if err := unix.Mount("toy", dir, "fuse", 0, fmt.Sprintf("fd=%d,rootmode=40000,user_id=0,group_id=0", fd)); err != nil {
		return fmt.Errorf("mount: %w", err)
	}
	tree := new(flatTree)
	if s.mount, err = NewMount(fd, tree, os.Getpid()); err != nil {
		return err
	}
	tree.add(s.mount, "plain", new(toy.Device))
	tree.add(s.mount, "mappable", new(toy.Mappable))
	return nil
}

// export repeats the call on the test's open file, as the stage of `run` does.
func export(descriptor string) (string, error) {
	number, _ := strconv.Atoi(descriptor)
	test, err := unix.PidfdOpen(os.Getppid(), 0)
	if err != nil {
		return "", err
	}
	fd, err := unix.PidfdGetfd(test, number, 0)
	if err != nil {
		return "", err
	}
	var exported int32
	if errno := toy.Call(&toy.Client{FD: fd}, toy.Export, &exported); errno != 0 {
		return "", errno
	}
	flags, err := unix.FcntlInt(uintptr(exported), unix.F_GETFD, 0)
	original, _ := os.Readlink("/proc/self/fd/0")
	dup, _ := os.Readlink(fmt.Sprintf("/proc/self/fd/%d", exported))
	return fmt.Sprintf("copy=%t cloexec=%d", exported != 0 && dup == original, flags), errors.Join(err, unix.Close(fd))
}

// namespaceVariable marks the run of the tests that has namespaces of its own.
const namespaceVariable = "CUSE_TEST_NAMESPACE"

// runInNamespaces runs the test binary again as the root of a new user and mount
// namespace, which its servers then share with it.
func runInNamespaces() int {
	tests := exec.Command("/proc/self/exe", os.Args[1:]...)
	tests.Env = append(os.Environ(), namespaceVariable+"=1")
	tests.Stdin, tests.Stdout, tests.Stderr = os.Stdin, os.Stdout, os.Stderr
	tests.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  unix.CLONE_NEWUSER | unix.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}},
		Pdeathsig:   unix.SIGKILL,
	}
	if err := tests.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "the tests, in namespaces of their own:", err)
		return 1
	}
	return 0
}

// mounted returns a server and its mount.
func mounted(t testing.TB) (*toy.Process, string) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs /dev/fuse and user namespaces")
	}
	dir := t.TempDir()
	server := toy.Start(t)
	// Yama lets only an ancestor look into a process, unless that says otherwise.
	_ = unix.Prctl(unix.PR_SET_PTRACER, uintptr(server.Process.Pid), 0, 0, 0)
	server.Order("mount", dir)
	t.Cleanup(func() { toy.Check(t, unix.Unmount(dir, unix.MNT_DETACH)) })
	return server, dir
}

func TestMountConforms(t *testing.T) {
	_, dir := mounted(t)
	for _, name := range []string{"plain", "mappable"} {
		t.Run(name, func(t *testing.T) { toy.Conform(t, filepath.Join(dir, name)) })
	}
}

// The guest has the reference kernel, and runs 32-bit programs.
func TestMountInGuest(t *testing.T) {
	if toy.InGuest(t, "cuse") {
		t.Run("Conforms", TestMountConforms)
		t.Run("Mappings", TestMappings)
		t.Run("ArrayInOwnMapping", TestArrayInOwnMapping)
	}
}

func TestMountedFilesAreStreams(t *testing.T) {
	_, dir := mounted(t)
	_, err := unix.Seek(toy.Open(t, dir+"/mappable", 0).FD, 0, unix.SEEK_SET)
	toy.Expect[error](t, "lseek", err, unix.ESPIPE)
}

func TestMappings(t *testing.T) {
	_, dir := mounted(t)
	c := toy.Open(t, dir+"/mappable", 0)
	memory := toy.Map(t, c.FD, toy.MemorySize)
	holds := func(value byte) bool { return bytes.Count(memory, []byte{value}) == len(memory) }

	toy.Expect(t, "pages never stored", holds(0), true)
	toy.Expect(t, "Paint", c.Send(toy.Paint, 7), 0)
	toy.Expect(t, "stored under the mapping", holds(7), true)
	toy.Open(t, dir+"/mappable", unix.O_TRUNC).Close()
	_, err := unix.Read(c.FD, make([]byte, 100))
	toy.Check(t, err)
	toy.Expect(t, "kept across open, O_TRUNC and read", holds(7), true)
	toy.Expect(t, "Forget", c.Send(toy.Forget, 0), 0)
	toy.Expect(t, "dropped", holds(0), true)

	memory[5000] = 9
	toy.Expect(t, "Forget", c.Send(toy.Forget, 0), 0)
	toy.Expect(t, "written back and read again", memory[5000], 9)
}

// Copying the array faults on a page that only the request loop can supply.
func TestArrayInOwnMapping(t *testing.T) {
	_, dir := mounted(t)
	c := toy.Open(t, dir+"/mappable", 0)
	memory := toy.Map(t, c.FD, toy.MemorySize)
	toy.Expect(t, "Walk", toy.Call(c, toy.Walk, toy.ListOf(t, memory[:10], memory[500000:500010])), 0)
	toy.Expect(t, "the bytes", memory[0]+memory[500009], 2)
}

func TestInstallForTheDaemon(t *testing.T) {
	server, dir := mounted(t)
	toy.Expect(t, "export", server.Order("export", strconv.Itoa(toy.Open(t, dir+"/plain", 0).FD)), "copy=true cloexec=1")
}

func TestNoClientHangs(t *testing.T) {
	for want, end := range map[unix.Errno]func(*toy.Process){
		unix.ENODEV:       func(p *toy.Process) { p.Order("close") },
		unix.ECONNABORTED: (*toy.Process).Kill,
	} {
		server, dir := mounted(t)
		c := toy.Open(t, dir+"/plain", 0)
		_, result := c.Block()
		end(server)
		toy.Expect(t, "the blocked call", <-result, want)
		toy.Expect(t, "the next call", c.Send(toy.Post, 0), unix.ENOTCONN)
	}
}

func TestIdleServerSleeps(t *testing.T) {
	server, dir := mounted(t)
	c := toy.Open(t, dir+"/plain", 0)
	toy.Expect(t, "Walk", toy.Call(c, toy.Walk, toy.ListOf(t, toy.Map(t, -1, 1))), 0)
	activity := func() (all string) {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", server.Process.Pid))
		for _, thread := range threads {
			status, _ := os.ReadFile(thread)
			if bytes.Contains(status, []byte("State:\tR")) {
				return time.Now().String()
			}
			_, switches, _ := bytes.Cut(status, []byte("voluntary_ctxt_switches"))
			all += string(switches)
		}
		return all
	}
	toy.Eventually(t, "no thread of the server runs", func() bool {
		before := activity()
		time.Sleep(300 * time.Millisecond)
		return before != "" && activity() == before
	})
}
