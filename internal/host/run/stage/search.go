package stage

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// The statuses that env(1) and shells give.
const (
	StatusFailed     = 125
	statusCannotRun  = 126
	statusNotFound   = 127
	statusSignalBase = 128
)

// execute searches as execvp(3) does, along the PATH of the new environment.
func execute(argv []string, attributes *syscall.ProcAttr) (pid int, err error) {
	var firstError error = unix.ENOENT
	for _, file := range candidates(argv[0], attributes.Env) {
		// Asking first saves a fork for each directory that lacks the file.
		if err = unix.Access(within(attributes.Dir, file), unix.F_OK); err == nil {
			pid, err = syscall.ForkExec(file, argv, attributes)
		} else if file != argv[0] {
			continue
		}
		if errors.Is(err, unix.ENOEXEC) {
			pid, err = syscall.ForkExec("/bin/sh", append([]string{"/bin/sh", file}, argv[1:]...), attributes)
		}
		if !errors.Is(err, unix.EACCES) {
			return pid, err
		}
		firstError = err
	}
	return 0, firstError
}

func within(dir, file string) string {
	if dir == "" || filepath.IsAbs(file) {
		return file
	}
	return dir + "/" + file
}

func candidates(program string, env []string) []string {
	if program == "" || strings.Contains(program, "/") {
		return []string{program}
	}
	search := "/bin:/usr/bin"
	for _, variable := range env {
		if value, ok := strings.CutPrefix(variable, "PATH="); ok {
			search = value
			break
		}
	}
	var files []string
	for dir := range strings.SplitSeq(search, ":") {
		if dir == "" {
			dir = "."
		}
		files = append(files, dir+"/"+program)
	}
	return files
}

// notStarted reports a failure of execute.
func notStarted(program string, err error) message {
	m := message{Subject: exited, Number: statusCannotRun, Failure: failureOf(fmt.Errorf("%q: %w", program, err))}
	if errors.Is(err, unix.ENOENT) {
		m.Number = statusNotFound
	}
	return m
}

// ended reports the end of a command.
func ended(status unix.WaitStatus) message {
	if status.Signaled() {
		return message{Subject: exited, Number: statusSignalBase + int(status.Signal())}
	}
	return message{Subject: exited, Number: status.ExitStatus()}
}
