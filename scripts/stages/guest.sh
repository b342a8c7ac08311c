# A QEMU machine, booted once and saved. Restoring it is several times quicker
# than a boot, so every script of a test can have a fresh kernel.

build() {
	local out=$1 tree=$1/tree tools kernel qemu deadline=$((SECONDS + 600))
	tools=$(dir tools) kernel=$(dir kernel)
	mkdir -p "$tree"/{bin,dev,proc,sys}
	cp "$tools/usr/bin/busybox" "$tree/bin/"
	cp -r "$kernel/lib" "$tree/"
	install "$scripts/stages/guest.init" "$tree/init"
	(cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initramfs"
	cp "$kernel/vmlinuz" "$out/"
	install "$scripts/stages/guest.qemu" "$out/qemu"

	cd "$out"
	mkfifo monitor.in
	touch monitor.out console
	timeout 600 ./qemu tree tree -monitor pipe:monitor </dev/null >console &
	qemu=$!
	exec 8<>monitor.in
	await console 'guest: waiting'
	printf '%s\n' 'migrate_set_parameter max-bandwidth 10G' 'migrate "exec:cat >state"' 'info migrate' >&8
	await monitor.out 'tatus:.*completed'
	echo quit >&8
	wait "$qemu"
	rm -r tree monitor.in monitor.out console
}

# await FILE PATTERN waits for QEMU to write the pattern.
await() {
	until grep -q "$2" "$1"; do
		if ! kill -0 "$qemu" || ((SECONDS > deadline)); then
			cat "$1"
			die "QEMU never said: $2"
		fi
		sleep 0.2
	done
}
