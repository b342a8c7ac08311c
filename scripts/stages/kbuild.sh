# A Debian trixie tree in which modules are built for the guest: the kernel with all
# its modules, its headers and compiler, and drivers/media of its source as /media.

build() {
	local root=$1 tarball=$1/usr/src/linux-source-6.12.tar.xz release
	# Only unpacked: installing the kernel would spend its time on an initramfs.
	bootstrap extract trixie "$root" base-files bash dash coreutils diffutils findutils grep sed mawk \
		kmod make linux-image-amd64 linux-headers-amd64 linux-source-6.12
	release=$(basename "$root"/usr/lib/modules/*)
	[[ $release == 6.12.* ]] || die "trixie's kernel is $release, not 6.12"

	ln -s mawk "$root/usr/bin/awk"
	touch "$root/dev/null"
	mkdir -p "$root"/{media,work}
	tar -xf "$tarball" -C "$root/media" --strip-components=3 linux-source-6.12/drivers/media
	rm "$tarball"
}
