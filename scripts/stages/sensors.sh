# The kernel's drivers of the bundled sensors, from unchanged sources, and the
# module sensor-rig, on which they probe in the guest without hardware.

prebuilt=(ov2740 ov5670 ov5693 ov8865)
drivers=(
	ar0521 imx219 imx258 imx283 imx290 imx296 imx335 imx415
	ov2685 ov4689 ov5640 ov5647 ov5675 ov8858 ov9282 ov13858 ov64a40
)

build() {
	local driver
	for driver in "${drivers[@]}"; do media_source "$1" "i2c/$driver.c"; done
	cp "$scripts/stages/sensors.rig.c" "$1/src/sensor-rig.c"
	cp "$scripts/stages/sensors.tree.h" "$1/src/tree.h"
	compile_modules "$1" ccflags-y='-include /work/tree.h'
	install_modules "$1" sensor-rig "${prebuilt[@]}" "${drivers[@]}"
}
