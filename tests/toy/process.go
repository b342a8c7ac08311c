package toy

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// roleVariable tells a test binary that it has been started as a server.
const roleVariable = "TOY_SERVER"

// A Process is the test binary started again to serve toys. A client must not
// share a process with its server: if that were killed during a call, the kernel
// would wait for ever for it to answer itself.
type Process struct {
	*exec.Cmd
	t       testing.TB
	orders  io.WriteCloser
	answers *bufio.Reader
}

// ServeIfAsked belongs in TestMain. In a Process it obeys each order until its
// input ends, and exits.
func ServeIfAsked(obey func(verb string, arguments []string) (string, error)) {
	if os.Getenv(roleVariable) == "" {
		return
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		words := strings.Split(lines.Text(), "\t")
		answer, err := obey(words[0], words[1:])
		if err != nil {
			answer = "!" + strings.ReplaceAll(err.Error(), "\n", "; ")
		}
		fmt.Println(answer)
	}
	os.Exit(0)
}

// Start starts a Process that lasts as long as the test.
func Start(t testing.TB) *Process {
	t.Helper()
	p := &Process{Cmd: exec.Command("/proc/self/exe"), t: t}
	p.Env, p.Stderr = append(os.Environ(), roleVariable+"=1"), os.Stderr
	output, err := p.StdoutPipe()
	Check(t, err)
	p.answers = bufio.NewReader(output)
	p.orders, err = p.StdinPipe()
	Check(t, err)
	Check(t, p.Start())
	t.Cleanup(func() {
		if p.ProcessState == nil {
			_ = p.orders.Close()
			Check(t, p.Wait())
		}
	})
	return p
}

// Try gives an order, and returns the answer or the error's text.
func (p *Process) Try(words ...string) (answer string, failed bool) {
	p.t.Helper()
	_, err := fmt.Fprintln(p.orders, strings.Join(words, "\t"))
	Check(p.t, err)
	answer, err = p.answers.ReadString('\n')
	Check(p.t, err)
	return strings.CutPrefix(strings.TrimSuffix(answer, "\n"), "!")
}

// Order is Try for an order that must succeed.
func (p *Process) Order(words ...string) string {
	p.t.Helper()
	answer, failed := p.Try(words...)
	if failed {
		p.t.Fatalf("%s: %s", words, answer)
	}
	return answer
}

// Kill ends the process with SIGKILL.
func (p *Process) Kill() {
	_ = p.Process.Kill()
	_ = p.Wait()
}
