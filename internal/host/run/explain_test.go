package run

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/stage"
)

// These are the hosts that the guest cannot be made into.
func TestRemedies(t *testing.T) {
	ubuntu := fstest.MapFS{"proc/sys/kernel/apparmor_restrict_unprivileged_userns": {Data: []byte("1\n")}}
	for name, test := range map[string]struct {
		failure    stage.Failure
		root       fstest.MapFS
		privileged bool
		want       string
	}{
		"Ubuntu lets the namespace be made": {stage.Failure{Step: stage.Mount, Errno: unix.EACCES}, ubuntu, false, "apparmor_restrict_unprivileged_userns=0"},
		"Ubuntu withholds capabilities":     {stage.Failure{Step: stage.MakeNamespaces, Errno: unix.EPERM}, ubuntu, false, "apparmor_restrict_unprivileged_userns=0"},
		"Docker's seccomp profile":          {stage.Failure{Step: stage.MakeNamespaces, Errno: unix.EPERM}, nil, false, "seccomp=unconfined"},
		"Docker's AppArmor profile":         {stage.Failure{Step: stage.Mount, Errno: unix.EACCES}, ubuntu, true, "apparmor=unconfined"},
		"Docker's device rules":             {stage.Failure{Step: stage.OpenFUSE, Errno: unix.EPERM}, nil, true, "--device /dev/fuse"},
		"an old kernel":                     {stage.Failure{Step: stage.InstallFilter, Errno: unix.EINVAL}, nil, false, "Linux 5.9"},
	} {
		err := explain(&test.failure, test.root, test.privileged)
		if message := err.Error(); !strings.Contains(message, test.want) || !strings.Contains(message, "vsubdevd serve") || !errors.Is(err, &test.failure) {
			t.Errorf("%s: %s", name, message)
		}
	}
}
