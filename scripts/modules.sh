# For the recipes that make kernel modules for the guest. Source it; do not run it.
# Each function works on the stage that is being made, whose directory is its first
# argument. Sources are gathered in its src/, and the result is its lib/modules.

# media_source DIR PATTERN... copies files of the kernel's drivers/media to src/.
media_source() {
	local source=$1/src pattern
	shift
	mkdir -p "$source"
	for pattern; do cp "$(dir kbuild)"/media/$pattern "$source"; done
}

# compile_modules DIR [ARGUMENT...] runs the kernel's make on src/. Without a Makefile
# there, each C file is a module.
compile_modules() {
	local source=$1/src root
	root=$(dir kbuild)
	shift
	[[ -e $source/Makefile ]] || (cd "$source" && printf 'obj-m += %s\n' *.c | sed 's/c$/o/' >Makefile)
	# Debugging information would double the time.
	as_root unshare --mount sh -ec 'mount --bind /dev/null "$0/dev/null"; mount --bind "$1" "$0/work"; shift; exec chroot "$0" "$@"' \
		"$root" "$source" env -i PATH=/usr/sbin:/usr/bin TMPDIR=/work \
		make -j"$(nproc)" -C "/lib/modules/$(kernel_release)/build" M=/work KCFLAGS=-g0 CONFIG_DEBUG_INFO_BTF_MODULES= "$@"
}

# install_modules DIR NAME... makes lib/modules of these modules and those that they
# need, and removes src/. What was compiled there takes the place of Debian's.
install_modules() {
	local out=$1 release debian target name
	release=$(kernel_release)
	debian=$(dir kbuild)/usr/lib/modules/$release target=$out/lib/modules/$release
	shift
	mkdir -p "$target" "$out/src"
	for name; do install_module "$name"; done
	cp "$debian"/modules.{builtin,builtin.modinfo,order} "$target"
	kmod depmod -b "$out" "$release"
	as_root rm -rf --one-file-system "$out/src"
}

# install_module NAME is a step of install_modules, whose variables it uses.
install_module() {
	local pattern=${1//[-_]/[-_]}.ko file module need
	if grep -q "/$pattern\$" "$debian/modules.builtin"; then return; fi
	file=$(find "$out/src" "$debian/kernel" \( -name "$pattern" -o -name "$pattern.xz" \) -print -quit)
	[[ $file ]] || die "there is no module named $1"
	module=$target/$(basename "$file" .xz)
	[[ ! -e $module ]] || return 0
	# Unpacked here once, not at each load on an emulated processor.
	xzcat -f "$file" >"$module"
	for need in $(kmod modinfo -F depends "$module" | tr , ' '); do install_module "$need"; done
}

kernel_release() { basename "$(dir kbuild)"/usr/lib/modules/*; }

# kmod PROGRAM ARGUMENT... runs trixie's depmod or modinfo on the host.
kmod() {
	local usr
	usr=$(dir kbuild)/usr
	"$usr/lib/x86_64-linux-gnu/ld-linux-x86-64.so.2" --library-path "$usr/lib/x86_64-linux-gnu" --argv0 "$1" "$usr/bin/kmod" "${@:2}"
}
