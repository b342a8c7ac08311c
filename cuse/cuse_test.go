package cuse_test

import (
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestTheCounterExample(t *testing.T) {
	b := bench.New(t, bench.NoDaemon)
	b.BuildGo("counter", "../examples/counter")
	b.BuildC("add", "../examples/counter/client/add.c")
	b.BuildC("add32", "../examples/counter/client/add.c", bench.I386...)
	b.Guest(`
		counter &
		until [ -e /dev/counter ]; do kill -0 $!; sleep 0.1; done
		stat -c '%F %a' /dev/counter
		add 2
		add32 5000000000
		add -1 2>&1 || add 0
		stty -F /dev/counter 2>&1 || :
		counter 2>&1 | grep -o 'its name or number is in use'
		kill $!
		wait $!
		add 1 2>&1 || :`, bench.Modules("cuse")).WantOutput(t,
		"character special file 600", "2", "5000000002",
		"/dev/counter: Invalid argument", "5000000002",
		"stty: /dev/counter: Inappropriate ioctl for device",
		"its name or number is in use",
		"/dev/counter: No such file or directory")
}
