package stage

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/host/run/mounts"
	"github.com/vsubdev/vsubdev/internal/host/run/uevent"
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
	change    // Steps, then Events
	start     // Argv and Env; from Join, with the standard files and what follows Env
	signalled // passes on the signal Number
	claimed   // answers claim, with the descriptor
	admit     // with a connection from Join
	leftover  // Argv holds files to remove at the end
)

// message is encoded by gob, which takes the exported fields.
type message struct {
	Subject   subject
	Number    int
	Failure   *Failure
	Settings  settings
	Steps     []mounts.Step
	Events    []uevent.Event
	Argv, Env []string
	Dir       string
	Umask     int
	// Terminal tells that the first file is to be the command's controlling terminal.
	Terminal bool
	// files travel beside the bytes.
	files []int
}

// settings is what a stage must know before it begins.
type settings struct {
	UserNamespace bool
	// Unbounded holds the capabilities that the daemon's bounding set lacks.
	Unbounded []uintptr
	EveryMmap bool
	// Source names the FUSE mount.
	Source string
}

func (m *message) closeFiles() {
	for _, fd := range m.files {
		_ = unix.Close(fd)
	}
}

func (m *message) err() error {
	if m.Failure == nil {
		return nil
	}
	return m.Failure
}
