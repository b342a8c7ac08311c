package bench

// A way is shell code that runs $JOB/script and ends with its status. What it
// prints is the log, and what it writes to $JOB/fault fails the test.
type way string

const plainWay way = `exec bash "$JOB/script"`

func runWay(args string) way {
	return way(`export WAY=run DAEMON_LOG=$JOB/log
exec vsubdevd run ` + args + ` -- bash "$JOB/script"`)
}

func serveWay(args string) way {
	return way(`export WAY=serve DAEMON_LOG=$JOB/log
fault() { echo "$*" >"$JOB/fault"; exit 1; }

modprobe cuse || fault "cannot load cuse"
# A shell starts its background jobs with SIGINT ignored.
env --default-signal vsubdevd serve ` + args + ` &
export DAEMON_PID=$!
until grep -qw ready "$DAEMON_LOG"; do
	kill -0 $DAEMON_PID 2>/dev/null || fault "vsubdevd serve ended before it was ready"
	sleep 0.1
done

bash "$JOB/script"
status=$?

kill -TERM $DAEMON_PID 2>/dev/null || fault "vsubdevd serve ended before the script did"
wait $DAEMON_PID || fault "vsubdevd serve ended with status $? on SIGTERM"
exit $status`)
}
