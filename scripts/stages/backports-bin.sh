# Commands, in bin/, that run the programs of the backports stage on the host
# and in the guest, as those of the bin stage do. headers/ has the newest uapi
# headers, laid out as in the headers stage.

programs=(
	cam lc-compliance libcamerify mpv fswebcam python3.13
	pipewire wireplumber pw-cli pw-dump
	# Those of the tools stage, for the plug-ins and for libcamerify.
	gst-launch-1.0 gst-inspect-1.0 v4l2-ctl ffmpeg
)

build() {
	local tools backports program
	tools=$(dir tools) backports=$(dir backports)
	mkdir "$1/bin" "$1/headers"
	for program in "${programs[@]}"; do
		[[ -x $backports/usr/bin/$program || -x $tools/usr/bin/$program ]] || die "no stage has $program"
		sed "s|@TOOLS@|${tools##*/}|; s|@BACKPORTS@|${backports##*/}|; s|@PROGRAM@|$program|" \
			"$scripts/stages/backports-bin.wrapper" >"$1/bin/$program"
		chmod +x "$1/bin/$program"
	done
	cp -rL "$backports"/usr/include/{linux,asm-generic,x86_64-linux-gnu/asm} "$1/headers"
}
