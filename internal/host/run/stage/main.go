package stage

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/mounts"
	"github.com/vsubdev/vsubdev/internal/host/run/uevent"
)

// stage is the state of the process itself.
type stage struct {
	settings
	channel *channel
	// dev is the status of the FUSE directory.
	dev     unix.Statx_t
	bus     uevent.Bus
	command *command

	// claiming is held from a claim to its answer.
	claiming sync.Mutex
	claimed  chan message
}

// Main returns at once unless this process is a stage, and then never.
func Main() {
	socket, ok := launched()
	if !ok {
		return
	}
	unix.CloseOnExec(socket)
	s := &stage{channel: &channel{fd: socket}, claimed: make(chan message, 1)}
	s.bus.HearsKernel = RealRoot()
	if err := s.run(); err != nil {
		_ = s.channel.send(message{Subject: mounted, Failure: failureOf(err)})
	}
	// Not os.Exit, whose hooks belong to the program that the stage is a copy of.
	unix.Exit(0)
}

func (s *stage) run() error {
	first, err := s.channel.receive()
	if err != nil {
		return err
	}
	s.settings = first.Settings
	namespace, err := mounts.Isolate()
	if err != nil {
		return failed(Mount, err)
	}
	s.command = newCommand()
	listener, err := s.command.prepare(s.settings)
	if err != nil {
		return failed(InstallFilter, err)
	}
	if err := s.mountDev(); err != nil {
		return err
	}
	go func() {
		// Calls then fail with ENOSYS, which is better than a hang.
		fmt.Fprintln(os.Stderr, "vsubdevd:", errors.Join(listener.Serve(s), unix.Close(int(listener))))
	}()
	s.serve(namespace)
	return nil
}

// mountDev hands the descriptor to the daemon and keeps no copy, so that clients
// get an error, and do not hang, if the daemon dies.
func (s *stage) mountDev() error {
	// The kernel takes only a descriptor opened in the mounting user namespace.
	fd, err := unix.Open("/dev/fuse", unix.O_RDWR|unix.O_CLOEXEC, 0)
	if err != nil {
		return failed(OpenFUSE, fmt.Errorf("opening /dev/fuse: %w", err))
	}
	defer func() { _ = unix.Close(fd) }()
	options := fmt.Sprintf("fd=%d,rootmode=40755,user_id=%d,group_id=%d,default_permissions", fd, os.Geteuid(), os.Getegid())
	if !s.UserNamespace {
		options += ",allow_other"
	}
	if err := unix.Mount(s.Source, "/dev", "fuse", unix.MS_NOSUID, options); err != nil {
		return failed(Mount, fmt.Errorf("mounting a FUSE file system: %w", err))
	}
	if err := unix.Statx(unix.AT_FDCWD, "/dev", unix.AT_STATX_DONT_SYNC, 0, &s.dev); err != nil {
		return fmt.Errorf("examining the private /dev: %w", err)
	}
	return s.channel.send(message{Subject: mounted, files: []int{fd}})
}

// serve does what the daemon asks until that closes the channel or dies.
func (s *stage) serve(namespace mounts.Namespace) {
	for {
		m, err := s.channel.receive()
		if err != nil {
			s.command.end()
			return
		}
		switch m.Subject {
		case change:
			err := namespace.Apply(m.Steps)
			for _, event := range m.Events {
				s.bus.Announce(event)
			}
			_ = s.channel.send(message{Subject: changed, Failure: failureOf(err)})
		case start:
			reenterDirectory()
			s.command.start(m.Argv, m.Env, func(m message) { _ = s.channel.send(m) })
			endInheritance()
		case admit:
			for _, fd := range m.files {
				go s.command.serveJoin(fd)
			}
		case leftover:
			for _, path := range m.Argv {
				defer func() { _ = unix.Unlink(path) }()
			}
		case signalled:
			s.command.signal(syscall.Signal(m.Number))
		case claimed:
			s.claimed <- m
		}
	}
}

// endInheritance keeps the open files and the ignored signals that were meant for COMMAND
// from those that join it.
func endInheritance() {
	for _, s := range passedOn {
		signal.Notify(make(chan os.Signal, 1), s) // a caught signal is reset by execve
	}
	entries, _ := os.ReadDir("/proc/self/fd")
	for _, entry := range entries {
		if fd, _ := strconv.Atoi(entry.Name()); fd > 2 {
			unix.CloseOnExec(fd)
		}
	}
}

// reenterDirectory moves from a directory that has been covered to its cover.
func reenterDirectory() {
	dir, _ := unix.Getwd()
	for _, top := range []string{"/dev/", "/sys/", "/run/"} {
		if strings.HasPrefix(dir+"/", top) {
			_ = unix.Chdir(dir)
		}
	}
}

// Serves implements intercept.Stage.
func (s *stage) Serves(file *unix.Statx_t) bool {
	return file.Dev_major == s.dev.Dev_major && file.Dev_minor == s.dev.Dev_minor
}

// Claim implements intercept.Stage.
func (s *stage) Claim(number int32) (int, error) {
	s.claiming.Lock()
	defer s.claiming.Unlock()
	if err := s.channel.send(message{Subject: claim, Number: int(number)}); err != nil {
		return -1, err
	}
	m := <-s.claimed
	if len(m.files) == 0 {
		return -1, unix.EMFILE
	}
	return m.files[0], nil
}

// UeventSocket implements intercept.Stage.
func (s *stage) UeventSocket(kind int) (int, error) { return s.bus.Socket(kind) }
