# Debian trixie's kernel as vmlinuz and lib/modules, cut down to the modules
# that tests load. Debian does not build vimc, so it is built from its source.

modules=(virtio_pci 9pnet_virtio 9p overlay fuse cuse videodev vimc)

build() {
	local out=$1 root=$1/build release module
	# Only unpacked: installing the kernel would spend its time on an initramfs.
	bootstrap extract trixie "$root" base-files bash dash coreutils diffutils findutils grep sed mawk \
		kmod make linux-image-amd64 linux-headers-amd64 linux-source-6.12
	ln -s mawk "$root/usr/bin/awk"
	release=$(basename "$root"/usr/lib/modules/*)
	[[ $release == 6.12.* ]] || die "trixie's kernel is $release, not 6.12"

	mkdir "$root/vimc"
	tar -xf "$root/usr/src/linux-source-6.12.tar.xz" -C "$root/vimc" --strip-components=5 \
		linux-source-6.12/drivers/media/test-drivers/vimc
	touch "$root/dev/null"
	as_root unshare --mount sh -ec 'mount --bind /dev/null "$0/dev/null"; exec chroot "$0" "$@"' "$root" \
		env -i PATH=/usr/sbin:/usr/bin sh -ec "
			make -j$(nproc) -C /lib/modules/$release/build M=/vimc CONFIG_VIDEO_VIMC=m
			cp /vimc/vimc.ko /lib/modules/$release/kernel/
			depmod $release
			modprobe -S $release --show-depends -a ${modules[*]} >/needed"

	# Unpacked here once, not at each load on an emulated processor.
	mkdir -p "$out/lib/modules/$release"
	for module in $(awk '$1 == "insmod" { print $2 }' "$root/needed" | sort -u); do
		xzcat -f "$root$module" >"$out/lib/modules/$release/$(basename "$module" .xz)"
	done
	cp "$root/lib/modules/$release"/modules.{builtin,builtin.modinfo,order} "$out/lib/modules/$release"
	"$root/usr/lib/x86_64-linux-gnu/ld-linux-x86-64.so.2" --library-path "$root/usr/lib/x86_64-linux-gnu" \
		--argv0 depmod "$root/usr/bin/kmod" -b "$out" "$release"
	cp "$root/boot/vmlinuz-$release" "$out/vmlinuz"
	as_root rm -rf --one-file-system "$root"
}
