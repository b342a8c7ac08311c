# What trixie-backports has that is newer than the tools stage, and the desktop
# programs that use a webcam. The tree holds only what that stage lacks.

packages=(
	{libcamera-tools,libcamera-ipa,libcamera-v4l2,gstreamer1.0-libcamera,linux-libc-dev}/trixie-backports
	mpv fswebcam python3-opencv pipewire wireplumber gstreamer1.0-pipewire
)

# OpenCV depends on these by way of MPI and GDAL, and loads nothing of them.
unneeded=(libamdhip64-5 libhsa-runtime64-1 gdal-data proj-data gnupg)

build() {
	local out=$1 installed=$1.status
	{
		cat "$(dir tools)/var/lib/dpkg/status"
		printf 'Package: %s\nStatus: install ok installed\nArchitecture: amd64\nVersion: 99\n\n' "${unneeded[@]}"
	} >"$installed"
	bootstrap_options=(
		--setup-hook="upload ${installed@Q} /var/lib/dpkg/status"
		--setup-hook='sed -i "1{p;s/ trixie / trixie-backports /}" "$1/etc/apt/sources.list"'
		# Filtering each package takes longer than unpacking it.
		--setup-hook='rm "$1/etc/dpkg/dpkg.cfg.d/99mmdebstrap"'
	)
	bootstrap extract trixie "$out" "${packages[@]}"
	rm -rf "$installed" "$out"/usr/share/{doc,man,locale}
	compgen -G "$out/usr/lib/x86_64-linux-gnu/libcamera.so.0.7*" || die "the libcamera of trixie-backports is not 0.7"
}
