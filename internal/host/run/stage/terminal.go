package stage

import (
	"io"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// terminal is a pseudo-terminal that mirrors this process's own, which is raw meanwhile.
type terminal struct {
	master, slave int
	settings      *unix.Termios
	// Closing stop ends the copying of output, which then closes stopped.
	stop    *os.File
	stopped chan struct{}
}

func isTerminal(fd int) bool {
	_, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	return err == nil
}

// openTerminal leaves its descriptors open if it fails, as the process then ends.
func openTerminal() (t *terminal, err error) {
	const flags = unix.O_RDWR | unix.O_NOCTTY | unix.O_CLOEXEC
	t = &terminal{stopped: make(chan struct{})}
	if t.settings, err = unix.IoctlGetTermios(0, unix.TCGETS); err != nil {
		return nil, err
	}
	if t.master, err = unix.Open("/dev/ptmx", flags, 0); err != nil {
		return nil, err
	}
	number, err := unix.IoctlGetUint32(t.master, unix.TIOCGPTN)
	if err != nil {
		return nil, err
	}
	if err = unix.IoctlSetPointerInt(t.master, unix.TIOCSPTLCK, 0); err != nil {
		return nil, err
	}
	if t.slave, err = unix.Open("/dev/pts/"+strconv.Itoa(int(number)), flags, 0); err != nil {
		return nil, err
	}
	stopping, stop, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	t.stop = stop

	raw := *t.settings
	raw.Iflag &^= unix.BRKINT | unix.ICRNL | unix.IGNCR | unix.INLCR | unix.ISTRIP | unix.IXON
	raw.Lflag &^= unix.ECHO | unix.ICANON | unix.IEXTEN | unix.ISIG
	raw.Oflag &^= unix.OPOST
	raw.Cc[unix.VMIN], raw.Cc[unix.VTIME] = 1, 0
	// These fail only on a terminal that has hung up.
	_, _ = unix.IoctlSetTermios(t.slave, unix.TCSETS, t.settings), unix.IoctlSetTermios(0, unix.TCSETS, &raw)
	t.resize()
	master := os.NewFile(uintptr(t.master), "terminal")
	go func() { _, _ = io.Copy(master, os.Stdin) }()
	go t.copyOutput(master, stopping)
	return t, nil
}

func (t *terminal) resize() {
	if size, err := unix.IoctlGetWinsize(0, unix.TIOCGWINSZ); err == nil {
		_ = unix.IoctlSetWinsize(t.slave, unix.TIOCSWINSZ, size)
	}
}

// copyOutput goes on, once stopping is readable, only while there is output left.
func (t *terminal) copyOutput(master, stopping *os.File) {
	defer close(t.stopped)
	defer func() { _ = stopping.Close() }()
	buffer := make([]byte, 4096)
	// The bound is for a background job that never stops writing.
	for readsLeft := 256; readsLeft > 0; {
		ready := []unix.PollFd{{Fd: int32(t.master), Events: unix.POLLIN}, {Fd: int32(stopping.Fd()), Events: unix.POLLIN}}
		if _, err := unix.Poll(ready, -1); err != nil {
			continue // EINTR
		}
		if ready[1].Revents != 0 {
			readsLeft--
		}
		if ready[0].Revents == 0 {
			return
		}
		n, err := master.Read(buffer)
		if _, _ = os.Stdout.Write(buffer[:n]); err != nil {
			return
		}
	}
}

// close shows the last output, and gives this process's terminal its settings back.
func (t *terminal) close() {
	_ = t.stop.Close()
	<-t.stopped
	_ = unix.IoctlSetTermios(0, unix.TCSETS, t.settings)
}
