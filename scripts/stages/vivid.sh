# The kernel's test drivers vivid and vim2m, for the guest. Debian builds vivid, but
# neither vim2m nor the library below it.

build() {
	media_source "$1" test-drivers/vim2m.c v4l2-core/v4l2-mem2mem.c
	compile_modules "$1"
	install_modules "$1" cuse vivid vim2m
}
