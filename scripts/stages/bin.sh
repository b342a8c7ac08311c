# Commands that run the programs of the tools and old stages on the host, with
# their own loader and libraries. A chroot would not do: it cannot make a user
# namespace. current/ and old/ go on PATH.

current=(
	media-ctl v4l2-ctl v4l2-compliance v4l2-sysfs-path cam yavta
	ffmpeg ffprobe gst-launch-1.0 gst-inspect-1.0
	udevadm umockdev-run umockdev-record strace
)
old=(media-ctl v4l2-ctl v4l2-compliance)

# wrap STAGE DIR PROGRAM... Paths are relative: tests mount the cache elsewhere.
wrap() {
	local root directory=$2 program
	root=$(dir "$1")
	shift 2
	mkdir "$directory"
	for program; do
		[[ -x $root/usr/bin/$program ]] || die "$root has no $program"
		sed "s|@ROOT@|${root##*/}|; s|@PROGRAM@|$program|" "$scripts/stages/bin.wrapper" >"$directory/$program"
		chmod +x "$directory/$program"
	done
}

build() {
	wrap tools "$1/current" "${current[@]}"
	wrap old "$1/old" "${old[@]}"
	# Alone in its folder, since programs of the host have to load it.
	mkdir "$1/preload"
	cp "$(dir tools)/usr/lib/x86_64-linux-gnu/libumockdev-preload.so.0" "$1/preload"
}
