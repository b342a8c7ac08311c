# The guest with other kernels, in folders named after their releases: Debian 11's Linux
# 5.10, Debian 12's 6.1, and the newest of trixie-backports. Each is booted when a test
# asks, as few do.

modules=(virtio_pci 9pnet_virtio 9p overlay fuse)

# machine DIR SUITE PACKAGE [MODULE...]
machine() {
	local out=$1 root=$1/root tree=$1/tree release module
	mkdir "$out"
	bootstrap extract "$2" "$root" "$3"
	[[ -e $root/lib ]] || ln -s usr/lib "$root/lib"
	release=$(basename "$root"/lib/modules/*)
	cp "$(find "$root" -type f -name 'vmlinuz*' -print -quit)" "$out/vmlinuz"

	local debian=$root/lib/modules/$release target=$tree/lib/modules/$release
	mkdir -p "$tree"/{bin,dev,proc,sys} "$out/src" "$target"
	for module in "${modules[@]}" "${@:4}"; do install_module "$module"; done
	cp "$debian"/modules.{builtin,order} "$target"
	kmod depmod -b "$tree" "$release"
	cp "$(dir tools)/usr/bin/busybox" "$tree/bin/"
	install "$scripts/stages/guest.init" "$tree/init"
	(cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initramfs"
	cp "$(dir guest)/qemu" "$out/"
	rm -rf "$root" "$tree" "$out/src"
}

build() {
	machine "$1/bullseye" bullseye linux-image-amd64
	machine "$1/bookworm" bookworm linux-image-amd64
	bootstrap_options=(--setup-hook='sed -i "1{p;s/ trixie / trixie-backports /}" "$1/etc/apt/sources.list"')
	machine "$1/backports" trixie linux-image-amd64/trixie-backports vivid
}
