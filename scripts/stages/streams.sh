# videodev with its streams API switched on, and the module streams-rig, which uses it.

build() {
	local switch='static bool v4l2_subdev_enable_streams_api'
	media_source "$1" 'v4l2-core/*'
	grep -qx "$switch;" "$1/src/v4l2-subdev.c" || die "v4l2-subdev.c has no switch for the streams API"
	sed -i "s/^$switch;/$switch = true;/" "$1/src/v4l2-subdev.c"
	cp "$scripts/stages/streams.rig.c" "$1/src/streams-rig.c"
	sed -i '/^obj-/d' "$1/src/Makefile"
	echo 'obj-m += videodev.o streams-rig.o' >>"$1/src/Makefile"
	compile_modules "$1"
	install_modules "$1" streams-rig
}
