# The guest with the kernels of Debian 11 (Linux 5.10) and 12 (6.1), in folders named
# after the releases. Each is booted when a test asks, as few do.

modules=(drivers/virtio net/9p fs/9p fs/fscache fs/netfs fs/overlayfs fs/fuse)

machine() {
	local out=$2 root=$2/root tree=$2/tree tools release folder
	tools=$(dir tools)
	mkdir "$out"
	bootstrap extract "$1" "$root" linux-image-amd64
	cp "$root"/boot/vmlinuz-* "$out/vmlinuz"
	release=$(basename "$root"/lib/modules/*)

	mkdir -p "$tree"/{bin,dev,proc,sys,lib/modules/"$release"}
	cp "$root/lib/modules/$release"/modules.{builtin,order} "$tree/lib/modules/$release"
	for folder in "${modules[@]/#/$root/lib/modules/$release/kernel/}"; do
		[[ ! -d $folder ]] || cp "$folder"/*.ko "$tree/lib/modules/$release"
	done
	"$tools/usr/lib/x86_64-linux-gnu/ld-linux-x86-64.so.2" --library-path "$tools/usr/lib/x86_64-linux-gnu" \
		--argv0 depmod "$tools/usr/bin/kmod" -b "$tree" "$release"
	cp "$tools/usr/bin/busybox" "$tree/bin/"
	install "$scripts/stages/guest.init" "$tree/init"
	(cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initramfs"
	cp "$(dir guest)/qemu" "$out/"
	rm -rf "$root" "$tree"
}

build() {
	machine bullseye "$1/bullseye"
	machine bookworm "$1/bookworm"
}
