# Scripts run beside the real nodes, and reach ours through `ours COMMAND`.

# start WAY ARGS... starts the daemon under test, whose process becomes $OURS.
start() {
	local way=$1
	shift
	rm -f /tmp/request /tmp/status
	mkfifo /tmp/request /tmp/status
	local loop='while read -r c </tmp/request; do (eval "$c") >/tmp/output; echo $? >/tmp/status; done'
	if [ "$way" = run ]; then
		vsubdevd run --socket /tmp/ours "$@" -- bash -c "$loop" 2>>ours.log &
		OURS=$! MEDIA=/dev/media0
	else
		MEDIA=/dev/media$(ls /dev/media* | wc -l)
		vsubdevd serve --socket /tmp/ours "$@" 2>>ours.log &
		OURS=$!
		until grep -q ready ours.log; do kill -0 $OURS && sleep 0.1 || { cat ours.log >&2; return 1; }; done
		bash -c "$loop" &
	fi
	ours true
}

ours() {
	echo "${@@Q}" >/tmp/request
	local status=$(</tmp/status)
	cat /tmp/output
	[ "$status" = 0 ] || tail -n 5 ours.log >&2
	return "$status"
}

# node ENTITY and real_node ENTITY print where an entity is.
node() { ours media-ctl -d $MEDIA -e "$1"; }
real_node() { media-ctl -d ${REAL:-/dev/media0} -e "$1"; }

# has TEXT COMMAND... and lacks TEXT COMMAND... judge a command's output.
has() {
	local output=$("${@:2}" 2>&1)
	[[ $output == *"$1"* ]] || { echo "no \"$1\" from ${*:2}: $output" >&2; return 1; }
}
lacks() {
	local output
	output=$("${@:2}" 2>&1)
	[[ $output != *"$1"* ]] || { echo "\"$1\" from ${*:2}: $output" >&2; return 1; }
}

# describe MEDIA prints all that a graph shows of its configuration.
describe() {
	media-ctl -d $1 -p
	for n in $(media-ctl -d $1 -p | sed -n 's/.*device node name //p'); do
		echo $n
		v4l2-ctl -d $n -L 2>&1 || true
		[[ $n != *video* ]] || v4l2-ctl -d $n -V 2>&1 || true
	done
}
