package ways

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// dockersRules makes podman's seccomp profile as strict as Docker's in the calls that run
// makes: those of namespaces and mounts need SYS_ADMIN, and pidfd_getfd needs SYS_PTRACE.
const dockersRules = `
	["unshare", "setns", "mount", "umount", "umount2", "open_tree", "move_mount", "clone", "clone3"] as $admin |
	.syscalls |= map(.names -= $admin + ["pidfd_getfd"] | select(.names != [])) + [
		{names: $admin, action: "SCMP_ACT_ALLOW", includes: {caps: ["CAP_SYS_ADMIN"]}},
		{names: ["pidfd_getfd"], action: "SCMP_ACT_ALLOW", includes: {caps: ["CAP_SYS_PTRACE"]}},
		{names: ["clone"], action: "SCMP_ACT_ALLOW", excludes: {caps: ["CAP_SYS_ADMIN"]},
			args: [{index: 0, value: 2114060288, valueTwo: 0, op: "SCMP_CMP_MASKED_EQ"}]},
		{names: ["clone3"], action: "SCMP_ACT_ERRNO", errnoRet: 38, excludes: {caps: ["CAP_SYS_ADMIN"]}}] |
	.defaultErrnoRet = 1 | del(.defaultErrno)`

func TestInContainers(t *testing.T) {
	provision := exec.Command(filepath.Join(bench.Module(t), "scripts/provision"), "--dir", "tools")
	b := bench.New(t)
	tools, err := provision.Output()
	if err != nil {
		t.Fatal(err)
	}
	options := []bench.Option{bench.Env("TOOLS="+strings.TrimSpace(string(tools)), "RULES="+dockersRules, "SUDO=sudo -n")}
	if os.Geteuid() == 0 {
		options = append(options, bench.AsRoot, bench.Env("SUDO="))
	}
	b.Host(prelude+`
		state=$(mktemp -d)
		trap '$SUDO rm -rf --one-file-system $state' EXIT
		mkdir -p $state/fs/{usr,etc,opt,tmp}
		chmod 1777 $state/fs/tmp
		cp -P $TOOLS/{bin,lib,lib64,etc/ld.so.cache} $state/fs
		mv $state/fs/ld.so.cache $state/fs/etc
		cp "$(command -v vsubdevd)" $state/fs/opt
		jq "$RULES" /usr/share/containers/seccomp.json >$state/docker.json
		docker="--security-opt seccomp=$state/docker.json"

		inside() {
			$SUDO podman --root $state/root --runroot $state/run --tmpdir $state/tmp --runtime runc --storage-driver vfs \
				--cgroup-manager cgroupfs --events-backend none run --rm --network none \
				--ulimit nofile=1024:1024 --ulimit nproc=4096:4096 --security-opt apparmor=unconfined \
				-v $TOOLS/usr:/usr:ro -e PATH=/opt:/usr/bin $1 --rootfs $state/fs sh -ec "$2" 2>&1
		}
		capture='vsubdevd doctor
			vsubdevd run --unpaced -- cam -c1 --stream role=raw,width=640,height=480 --capture=3 --file=/dev/shm/frame-#.bin
			vsubdevd run -- v4l2-ctl --stream-mmap --stream-count 1 --stream-to /dev/shm/frame-mmap.bin
			echo frames: $(find /dev/shm -name "frame-*" -size +100k | wc -l)'
		for flags in '' '--user 1000' "$docker --cap-add SYS_ADMIN" '--user 1000 --security-opt seccomp=unconfined'; do
			said=$(inside "--device /dev/fuse $flags" "$capture") || true
			has "$said" 'run: works'
			has "$said" 'frames: 4'
		done
		has "$(inside "--device /dev/fuse $docker" 'vsubdevd run true')" '--cap-add SYS_ADMIN'
		has "$(inside '' 'vsubdevd run true')" '--device /dev/fuse'
	`, options...)
}
