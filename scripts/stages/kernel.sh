# Debian trixie's kernel as vmlinuz and lib/modules, cut down to the modules
# that every guest has. Debian does not build vimc, so it is built from its source.

build() {
	media_source "$1" 'test-drivers/vimc/*'
	compile_modules "$1" CONFIG_VIDEO_VIMC=m
	install_modules "$1" virtio_pci 9pnet_virtio 9p overlay fuse cuse videodev vimc
	cp "$(dir kbuild)"/boot/vmlinuz-* "$1/vmlinuz"
}
