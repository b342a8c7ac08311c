package run

import (
	"path"

	"github.com/sirupsen/logrus"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host"
)

// store serves a write to the bind or unbind of a USB driver.
func (h *Host) store(driver, device string, bind bool) unix.Errno {
	board, errno := h.prepareBinding(driver, device, bind)
	if errno != 0 {
		return errno
	}
	// This comes back to the host, to show or hide each node.
	if err := board.SetPlugged(bind); err != nil {
		logrus.WithError(err).WithField("device", device).Warn("cannot change the driver's binding")
		return unix.EIO
	}
	return 0
}

// prepareBinding finds the board that a write names. Before an unbind it takes hold of
// the USB device, which stays when its driver lets go.
func (h *Host) prepareBinding(driver, device string, bind bool) (*host.Board, unix.Errno) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for board, described := range h.boards {
		for _, binding := range described.Bindings() {
			if binding.Driver != driver || binding.Device != device {
				continue
			}
			switch bound := h.users[path.Join(driver, device)] > 0; {
			case bound && bind:
				return nil, unix.EBUSY
			case bound && h.unbound[board] == nil:
				h.unbound[board] = described.Attachment()
				h.use(h.unbound[board])
				return board, 0
			case bind && h.unbound[board] != nil:
				return board, 0
			}
		}
	}
	return nil, unix.ENODEV
}

// rebound lets go of a board's USB device, once a node holds that again.
func (h *Host) rebound(board *host.Board) {
	if attachment := h.unbound[board]; attachment != nil {
		h.release(attachment)
		delete(h.unbound, board)
	}
}
