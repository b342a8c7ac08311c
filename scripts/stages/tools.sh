# Debian trixie's camera tools. The guest has this tree as its root.

packages=(
	v4l-utils libcamera-tools libcamera-ipa yavta ffmpeg
	gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good
	udev umockdev kmod busybox-static linux-libc-dev
	mount procps strace curl jq python3
)

build() {
	bootstrap essential trixie "$1" "${packages[@]}"
}
