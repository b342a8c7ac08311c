package bench

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// ARM boots an arm64 machine that has vsubdevd, runs a script there as root with
// BusyBox's `sh -eu`, and returns the console. The machine shares no files with
// this one. v4l-utils are in /clients/ABI/bin, for the ABIs arm64, time64 and
// time32; the last is release 1.22. `su user` becomes an ordinary user.
func (b *Bench) ARM(script string) string {
	b.t.Helper()
	dir, err := os.MkdirTemp(b.base, "arm")
	must(b.t, err)
	return b.bootARM(dir, script, b.settings(nil))
}

// bootARM runs a script on an arm64 machine whose /job is dir/job, with vsubdevd
// added. The archives are unpacked into its root.
func (b *Bench) bootARM(dir, script string, s settings, archives ...string) string {
	b.t.Helper()
	machine := stage(b.t, "arm")
	program := buildStatic(b.t, defaultDaemon, "GOARCH=arm64")
	must(b.t, makeOpenDir(filepath.Join(dir, "job")))
	must(b.t, os.WriteFile(filepath.Join(dir, "job/vsubdevd"), program, 0o755))
	must(b.t, writeOpenFile(filepath.Join(dir, "job/script"), script))

	// The kernel unpacks one archive after another.
	cmd := exec.Command("sh", append([]string{"-ec", `
		[ ! -d ../for-arm ] || cp ../for-arm/* job
		chmod a+rx job/*
		find job | cpio --quiet -o -H newc -R 0:0 | cat "$0/initramfs" "$@" - >initramfs
		exec qemu-system-aarch64 -accel tcg -machine virt -cpu cortex-a72 -smp 2 -m 1536 \
			-nodefaults -no-user-config -nic none -display none -serial stdio -no-reboot \
			-kernel "$0/vmlinuz" -initrd initramfs \
			-append 'console=ttyAMA0 loglevel=4 panic=-1 oops=panic nosoftlockup rcupdate.rcu_cpu_stall_suppress=1 mitigations=off'`,
		machine}, archives...)...)
	var console bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &console, &console
	err := supervise(cmd, timeLimit(b.t, s.deadline))
	text := strings.ReplaceAll(console.String(), "\r", "")
	if err != nil || !strings.Contains(text, "guest: status 0\n") || kernelFault.MatchString(text) {
		b.t.Fatalf("the script failed on arm64: %v\n%s", err, text)
	}
	return text
}
