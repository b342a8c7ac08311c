package ways

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// Each lack is made for real, in the guest.
func TestHostsThatLackSomething(t *testing.T) {
	bench.New(t).Guest(prelude + `
		# refused WAY REMEDY PREFIX...: one line names the remedy and the other way, and doctor agrees.
		refused() {
			local way=$1 remedy=$2 command=true other=serve want=125 got=0 message
			shift 2
			[[ $way == run ]] || command= other=run want=1
			message=$("$@" vsubdevd $way $command 2>&1) || got=$?
			has "$message" "$remedy"
			has "$message" "vsubdevd $other"
			same "$got $(wc -l <<<"$message")" "$want 1"
			has "$("$@" vsubdevd doctor | grep "^$way: does not work")" "$remedy"
		}

		refused serve 'modprobe cuse'
		refused serve 'modprobe cuse' as-user
		modprobe cuse
		same "$(vsubdevd doctor)" $'run: works\nserve: works'
		refused serve 'sudo vsubdevd serve' as-user
		same "$(status as-user vsubdevd doctor)" 0
		refused serve '--device /dev/cuse' setpriv --bounding-set -mknod,-sys_admin unshare -U --map-root-user -m \
			sh -c 'mkdir -p /tmp/dev; mount -t tmpfs dev /tmp/dev; touch /tmp/dev/cuse; mount --bind /dev/cuse /tmp/dev/cuse; mount --rbind /tmp/dev /dev; exec "$@"' -

		chmod 600 /dev/fuse
		refused run 'chmod 666 /dev/fuse' as-user
		same "$(status as-user vsubdevd doctor)" 1
		chmod 666 /dev/fuse
		mv /dev/fuse /dev/away
		refused run '--device /dev/fuse' as-user
		refused run 'modprobe fuse'
		mv /dev/away /dev/fuse

		echo 0 >/proc/sys/kernel/unprivileged_userns_clone
		refused run 'kernel.unprivileged_userns_clone=1' as-user
		echo 1 >/proc/sys/kernel/unprivileged_userns_clone
		mkdir /tmp/root
		refused run 'a chroot' unshare -m sh -c 'mount --rbind / /tmp/root; exec chroot /tmp/root as-user "$@"' -
		refused run 'inside another' as-user vsubdevd run
		echo 0 >/proc/sys/user/max_user_namespaces
		refused run 'user.max_user_namespaces' as-user
		vsubdevd run true

		echo 2 >/proc/sys/kernel/yama/ptrace_scope
		has "$(vsubdevd doctor)" 'run: works'
		echo 3 >/proc/sys/kernel/yama/ptrace_scope
		refused run ptrace_scope
	`)
}
