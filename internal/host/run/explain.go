package run

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/stage"
)

const (
	dockerRemedy = "start a container with `--device /dev/fuse --security-opt apparmor=unconfined`, and in Docker " +
		"`--cap-add SYS_ADMIN` for root or `--security-opt seccomp=unconfined` for any user"
	serveRemedy = "use `sudo vsubdevd serve`"
)

func setting(root fs.FS, name string) string {
	value, _ := fs.ReadFile(root, "proc/sys/"+name)
	return strings.TrimSpace(string(value))
}

// checkPtrace refuses a machine on which the nodes would appear, and not work.
func checkPtrace(root fs.FS) error {
	if setting(root, "kernel/yama/ptrace_scope") == "3" {
		return errors.New("kernel.yama.ptrace_scope is 3, which forbids vsubdevd to reach its clients' memory; " +
			"set it to 2 or less in /etc/sysctl.d and reboot, or " + serveRemedy)
	}
	return nil
}

// explain adds the likely cause and the remedy to what the host refused. root is
// the host's root directory.
func explain(err error, root fs.FS, privileged bool) error {
	failure, ok := errors.AsType[*stage.Failure](err)
	if !ok {
		return err
	}
	denied := failure.Errno == unix.EPERM || failure.Errno == unix.EACCES
	namespaces := failure.Step == stage.MakeNamespaces

	var cause, remedy string
	switch {
	case failure.Step == stage.InstallFilter && failure.Errno == unix.EBUSY:
		cause = "`vsubdevd run` cannot work inside another `run`, or under anything else that intercepts system calls: the kernel allows a process one seccomp listener"
		remedy = "give all the boards to one `run` (-p can be repeated)"
	case failure.Step == stage.OpenFUSE && failure.Errno == unix.EACCES:
		cause, remedy = "this user may not open /dev/fuse", "run `sudo chmod 666 /dev/fuse`, which is its usual mode"
	case failure.Step == stage.OpenFUSE || failure.Step == stage.Mount && failure.Errno == unix.ENODEV:
		cause, remedy = "FUSE is not available", "run `sudo modprobe fuse`, or "+dockerRemedy
	case failure.Step == stage.Other:
		return err
	case namespaces && failure.Errno == unix.ENOENT:
		cause, remedy = "/proc is not mounted", "mount it"
	case !privileged && denied && setting(root, "kernel/apparmor_restrict_unprivileged_userns") == "1":
		cause, remedy = "AppArmor restricts user namespaces", "install the package, which has an AppArmor profile, or run `sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0`"
	case !privileged && namespaces && setting(root, "kernel/unprivileged_userns_clone") == "0":
		cause, remedy = "user namespaces are switched off", "run `sudo sysctl kernel.unprivileged_userns_clone=1`"
	case namespaces && failure.Errno == unix.ENOSPC:
		cause, remedy = "no more namespaces are allowed", "raise the sysctls user.max_user_namespaces and user.max_mnt_namespaces"
	case namespaces && !privileged:
		cause, remedy = "user namespaces are not allowed here (a container or a chroot?)", dockerRemedy
	case denied:
		cause, remedy = "a security policy forbids a private /dev (a container?)", dockerRemedy
	default:
		cause, remedy = "the namespaces could not be set up", "check that this is Linux 5.9 or later with FUSE and seccomp, and no chroot"
	}
	return fmt.Errorf("%s (%w); %s, or %s", cause, err, remedy, serveRemedy)
}
