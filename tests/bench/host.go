package bench

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
)

const setUser = "setpriv --reuid=65534 --regid=65534 --clear-groups"

// asUser is the as-user command. Its user is in no group, and so stands for
// one who has been given nothing.
const asUser = "#!/bin/sh\nexec " + setUser + ` "$@"` + "\n"

// openUp gives the ordinary user what it has on a desktop machine, in a mount
// namespace of the job's own: /dev/fuse, and the cache, which may well be below
// a home directory that is closed to it.
const openUp = `mkdir %[1]s
mount -t tmpfs tmpfs %[1]s
mknod -m 666 %[1]s/fuse c 10 229
mount --bind %[1]s/fuse /dev/fuse
mount --bind -o ro %[2]s %[3]s
`

func (j *job) onHost(w way) Result {
	j.t.Helper()
	privileged := os.Geteuid() == 0
	switch {
	case j.guest && !j.root:
		return j.inGuest(w, setUser)
	case j.guest, j.root && !privileged:
		return j.inGuest(w, "")
	}

	var setup, prefix string
	var attr syscall.SysProcAttr
	cache := filepath.Dir(stage(j.t, "bin"))
	if privileged {
		mounted := filepath.Join(j.base, "cache")
		setup = fmt.Sprintf(openUp, quote(filepath.Join(j.dir, "dev")), quote(cache), quote(mounted))
		cache, attr.Unshareflags = mounted, syscall.CLONE_NEWNS
		if !j.root {
			prefix = setUser
		}
	}
	path := append([]string{filepath.Join(j.base, "bin")}, j.wrappers(cache)...)
	launcher := j.write("launcher", setup+j.command(w, prefix, path...))

	cmd := exec.Command("bash", "-e", launcher)
	cmd.SysProcAttr = &attr
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	err := supervise(cmd, timeLimit(j.t, j.deadline))
	if err != nil {
		err = fmt.Errorf("%w\n%s", err, &complaints)
	}
	return j.finish("", err)
}
