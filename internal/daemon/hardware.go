package daemon

import (
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/v4l2"
)

// Hardware is the real devices that a board forwards to or mirrors.
type Hardware interface {
	// Back says what serves an entity's node, or with nil the media node, in the
	// place of virtual.
	Back(e *board.Entity, virtual v4l2.Backend, readOnly bool) hardware.Backing
	// Start is called once the nodes are placed.
	Start() (stop func())
	// Refresh brings the board up to date. It takes the board's lock.
	Refresh()
}

func (d *Daemon) backing(b *Board, e *board.Entity, virtual v4l2.Backend) hardware.Backing {
	if b.Hardware == nil {
		return hardware.Backing{Backend: virtual}
	}
	return b.Hardware.Back(e, virtual, d.options.ReadOnly || e != nil && e.ReadOnly)
}

func (d *Daemon) startHardware() {
	for _, b := range d.Boards {
		if b.Hardware != nil {
			d.stops = append(d.stops, b.Hardware.Start())
		}
	}
}

// Close stops following real devices.
func (d *Daemon) Close() {
	for _, stop := range d.stops {
		stop()
	}
	d.stops = nil
}

func (b *Board) refresh() {
	if b.Hardware != nil {
		b.Hardware.Refresh()
	}
}
