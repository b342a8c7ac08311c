# Debian's arm64 libcamera 0.7, which has the handlers of Arm boards, as a second
# initramfs for the machine of the arm stage. It holds cam and what cam loads.

lib=usr/lib/aarch64-linux-gnu

# take FILE... copies programs and libraries to the tree, with the libraries that they need.
take() {
	local file name
	for file; do
		[[ ! -e $tree/$file ]] || continue
		install -D "$root/$file" "$tree/$file"
		for name in $(readelf -d "$root/$file" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
			take "$(cd "$root" && find "$lib" -maxdepth 2 -name "$name" -print -quit)"
		done
	done
}

build() {
	local out=$1 tree=$1/tree root=$1/root
	bootstrap_options=(
		--architectures=arm64
		--setup-hook='cd "$1/etc/apt" && sed -n "s/ trixie / trixie-backports /p" sources.list >sources.list.d/backports.list'
		# Filtering each package takes longer than unpacking it.
		--setup-hook='rm "$1/etc/dpkg/dpkg.cfg.d/99mmdebstrap"'
	)
	bootstrap extract trixie "$root" libcamera-{tools,ipa,v4l2}/trixie-backports
	take usr/bin/cam $(cd "$root" && find "$lib/libcamera" -name 'ipa_*.so')
	(cd "$root" && cp -a --parents "$lib/libcamera" usr/share/lib{camera,pisp} "$tree")
	ln -s "$lib" "$tree/lib" # where programs look for their loader
	(cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initramfs"
	rm -rf "$root" "$tree"
}
