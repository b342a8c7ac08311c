# The uapi headers of Linux 6.12 for amd64 and i386, with no C library beside
# them, so that the host's compiler can put them before its own.

build() {
	local include
	include=$(dir tools)/usr/include
	cp -rL "$include"/{linux,asm-generic,x86_64-linux-gnu/asm} "$1"
	grep -qx '#define LINUX_VERSION_MAJOR 6' "$1/linux/version.h"
	grep -qx '#define LINUX_VERSION_PATCHLEVEL 12' "$1/linux/version.h"
}
