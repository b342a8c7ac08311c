# An arm64 machine as a kernel and an initramfs, with v4l-utils for each ABI that it
# runs. Debian 13's armhf has a time_t of 64 bits, and Debian 12's one of 32.

# clients NAME SUITE ARCHITECTURE TRIPLET puts the tools into /clients/NAME/bin.
clients() {
	local root=$out/$1 target=$tree/clients/$1 program
	bootstrap_options=(--architectures="$3")
	bootstrap extract "$2" "$root" v4l-utils
	mkdir -p "$target"/{bin,lib}
	cp -a "$root"/{,usr/}lib/"$4"/*.so* "$target/lib" 2>/dev/null || true # Debian 13 has one of the two
	for program in media-ctl v4l2-ctl v4l2-compliance; do
		cp "$root/usr/bin/$program" "$target/lib/"
		printf '#!/bin/sh\nlib=/clients/%s/lib\nexec $lib/ld-linux-*.so.? --library-path $lib $lib/%s "$@"\n' "$1" "$program" >"$target/bin/$program"
		chmod +x "$target/bin/$program"
	done
	rm -rf "$root"
}

build() {
	local out=$1 tree=$1/tree root=$1/kernel module
	mkdir -p "$tree"/{bin,dev,etc,proc,run,sys,tmp}
	clients arm64 trixie arm64 aarch64-linux-gnu
	clients time64 trixie armhf arm-linux-gnueabihf
	clients time32 bookworm armhf arm-linux-gnueabihf

	bootstrap_options=(--architectures=arm64)
	bootstrap extract trixie "$root" linux-image-arm64 busybox-static
	cp "$root"/boot/vmlinuz-* "$out/vmlinuz"
	cp "$root/usr/bin/busybox" "$tree/bin/"
	for module in "$root"/usr/lib/modules/*/kernel/fs/fuse/?use.ko*; do
		xzcat -f "$module" >"$tree/$(basename "$module" .xz)"
	done
	install "$scripts/stages/arm.init" "$tree/init"
	(cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initramfs"
	rm -rf "$root" "$tree"
}
