package stage

import (
	"github.com/vsubdev/vsubdev/internal/host/run/uevent"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
)

type subject uint8

const (
	// From the stage.
	mounted subject = iota // with /dev/fuse, or a Failure
	changed                // answers change, perhaps with a Failure
	claim                  // asks for the daemon's descriptor Number
	exited                 // with the status as Number, perhaps with a Failure

	// From the daemon.
	setUp     // Settings; it is the first message
	change    // Entries, then Events
	start     // Argv and Env
	signalled // passes on the signal Number
	claimed   // answers claim, with the descriptor
	leftover  // Argv holds files to remove at the end
)

// message is encoded by gob, which takes the exported fields.
type message struct {
	Subject   subject
	Number    int
	Failure   *Failure
	Settings  settings
	Entries   []view.Entry
	Events    []uevent.Event
	Argv, Env []string
	// files travel beside the bytes.
	files []int
}

// settings is what a stage cannot find out in its own namespaces.
type settings struct {
	UserNamespace bool
	// Unbounded holds the capabilities that the daemon's bounding set lacks.
	Unbounded []uintptr
}

func (m *message) err() error {
	if m.Failure == nil {
		return nil
	}
	return m.Failure
}
