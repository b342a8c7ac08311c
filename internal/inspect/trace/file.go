package trace

import (
	"errors"
	"fmt"
	"os"
	"time"
)

// flushTimeout is how long the end of a trace waits for a pipe that nobody reads.
const flushTimeout = 5 * time.Second

// ToFile writes the trace to a file from now on. The function that it returns
// completes the file, and reports whether it is whole.
func (h *Hub) ToFile(path string) (finish func() error, err error) {
	// O_APPEND lets the file be a standard stream that others write to.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	r, err := h.Open()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	done := make(chan error, 1)
	go func() {
		defer r.Close()
		done <- r.Copy(file)
	}()
	return func() error {
		r.Close()
		// A regular file takes no deadline, and needs none.
		_ = file.SetWriteDeadline(time.Now().Add(flushTimeout))
		if err := errors.Join(<-done, file.Close()); err != nil {
			return fmt.Errorf("the trace is incomplete: %w", err)
		}
		return nil
	}, nil
}
