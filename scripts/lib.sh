# Shared by the scripts in this directory. Source it; do not run it.

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=$(realpath -m "${VSUBDEVD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/vsubdevd}")
PATH=$PATH:/usr/sbin:/sbin

say() { echo "${0##*/}: $*" >&2; }

die() {
	say "$*"
	exit 1
}

as_root() {
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "this needs root, and there is no sudo: $*"
	fi
}

# missing_packages PACKAGE... prints those that the machine lacks.
missing_packages() {
	local package
	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] || echo "$package"
	done
}

# install_packages PACKAGE... leaves apt alone when the machine has them all.
install_packages() {
	local missing
	command -v apt-get >/dev/null || die "this needs Debian or Ubuntu, to install: $*"
	mapfile -t missing < <(missing_packages "$@")
	((${#missing[@]})) || return 0
	say "installing ${missing[*]}"
	# One unreachable third-party source fails the update, but not the install.
	as_root apt-get -qq update >&2 || say "apt-get update failed; trying the lists that there are"
	as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y -o DPkg::Lock::Timeout=600 \
		install --no-install-recommends "${missing[@]}" >/dev/null
}
