package bench

import (
	"fmt"
	"os/exec"
	"syscall"
	"time"
)

// timeLimit is a script's deadline, or less if go test's own would come first:
// that one would end the test without the script's output.
func timeLimit(t T, deadline time.Duration) time.Duration {
	if t, ok := t.(interface{ Deadline() (time.Time, bool) }); ok {
		if end, ok := t.Deadline(); ok {
			return min(deadline, time.Until(end)-5*time.Second)
		}
	}
	return deadline
}

// supervise runs a command in a process group that does not outlast the
// command, the time limit or this process.
func supervise(cmd *exec.Cmd, limit time.Duration) error {
	// The group's leader kills it when its input closes, which the kernel sees
	// to however this process ends.
	leader := exec.Command("sh", "-c", "read -r line; kill -KILL 0")
	leader.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := leader.StdinPipe()
	if err != nil {
		return err
	}
	if err := leader.Start(); err != nil {
		return err
	}
	defer func() {
		_ = lifeline.Close()
		_ = leader.Wait()
	}()

	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Setpgid, cmd.SysProcAttr.Pgid = true, leader.Process.Pid
	if err := cmd.Start(); err != nil {
		return err
	}
	timer := time.AfterFunc(limit, func() { _ = syscall.Kill(-leader.Process.Pid, syscall.SIGKILL) })
	err = cmd.Wait()
	if !timer.Stop() {
		return fmt.Errorf("killed at the deadline, after %v", limit.Round(time.Second))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", cmd, err)
	}
	return nil
}
