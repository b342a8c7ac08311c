# Debian bookworm's v4l-utils 1.22: a client from before routing and streams.

build() {
	bootstrap extract bookworm "$1" v4l-utils
}
