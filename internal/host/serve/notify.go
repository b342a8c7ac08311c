package serve

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// NotifyReady tells the service manager that started this process, if one did,
// that the nodes can be opened.
func NotifyReady() error {
	socket := os.Getenv("NOTIFY_SOCKET")
	if socket == "" {
		return nil
	}
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err == nil {
		err = errors.Join(unix.Sendto(fd, []byte("READY=1"), 0, &unix.SockaddrUnix{Name: socket}), unix.Close(fd))
	}
	if err != nil {
		return fmt.Errorf("telling the service manager at NOTIFY_SOCKET=%s: %w", socket, err)
	}
	return nil
}
