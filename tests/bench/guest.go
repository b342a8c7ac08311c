package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// guestPrompt is printed by scripts/stages/guest.init until it is answered.
const guestPrompt = "guest: waiting\n"

// An oops makes the guest panic. A BUG report, such as a bad page state, does not.
var kernelFault = regexp.MustCompile(`\] (Oops|BUG:|kernel BUG|Kernel panic)`)

// inGuest runs the job in a fresh guest. The prefix may change the user.
func (j *job) inGuest(w way, prefix string) Result {
	j.t.Helper()
	guest := stage(j.t, "guest")

	// Programs start much faster from the guest's memory than from the share.
	launcher := "set -e\nexport PATH=/usr/sbin:/usr/bin\ncp " + quote(filepath.Join(j.base, "bin")) + "/* /usr/local/bin\n"
	if j.stage != "" {
		modules := filepath.Join(j.base, "cache", filepath.Base(stage(j.t, j.stage)), "lib", "modules")
		launcher += "mount --bind " + quote(modules) + " /usr/lib/modules\n"
	}
	if j.udev {
		launcher += "SYSTEMD_LOG_LEVEL=warning /usr/lib/systemd/systemd-udevd --daemon\n"
	}
	if len(j.modules) > 0 {
		launcher += "modprobe -a " + quote(j.modules...) + "\n"
	}
	if j.udev {
		launcher += "udevadm settle\n"
	}
	// The guest has the current tools as its own, and needs no wrapper for them.
	path := j.chosenTools(filepath.Join(j.base, "cache"))
	launcher += j.command(w, prefix, path...) + "exec busybox poweroff -f\n"

	cmd := exec.Command(filepath.Join(guest, "qemu"), j.base, filepath.Dir(guest),
		"-incoming", "exec:cat "+quote(filepath.Join(guest, "state")))
	if j.kernel != "" {
		cmd = exec.Command(filepath.Join(stage(j.t, "kernels"), j.kernel, "qemu"), j.base, filepath.Dir(guest))
	}
	keyboard, err := cmd.StdinPipe()
	must(j.t, err)
	console := &console{
		keyboard: keyboard,
		answer:   []string{filepath.Base(stage(j.t, "tools")), j.base, j.write("launcher", launcher)},
	}
	cmd.Stdout, cmd.Stderr = console, console

	err = supervise(cmd, timeLimit(j.t, j.deadline))
	text := console.String()
	if kernelFault.MatchString(text) {
		err = errors.New("the guest's kernel crashed")
	}
	return j.finish(text, err)
}

// console keeps what the guest prints, and answers its prompt.
type console struct {
	text     bytes.Buffer
	keyboard io.Writer
	answer   []string // nil once given
}

func (c *console) Write(p []byte) (int, error) {
	c.text.Write(bytes.ReplaceAll(p, []byte("\r"), nil))
	if c.answer != nil && strings.Contains(c.text.String(), guestPrompt) {
		_, err := fmt.Fprintf(c.keyboard, "\n%d\n%s\n", time.Now().Unix(), strings.Join(c.answer, "\n"))
		if err != nil {
			return 0, err
		}
		c.answer = nil
	}
	return len(p), nil
}

// routine matches the lines that every guest prints.
var routine = regexp.MustCompile(`(?m)^(` + guestPrompt + `|.*\] reboot: Power down\n)`)

func (c *console) String() string {
	return routine.ReplaceAllString(c.text.String(), "")
}
