package stage

import (
	"errors"

	"golang.org/x/sys/unix"
)

// Step is something that a host may refuse.
type Step uint8

// The steps.
const (
	Other Step = iota
	MakeNamespaces
	InstallFilter
	OpenFUSE
	Mount
)

// Failure is an error that can travel from the stage to the daemon.
type Failure struct {
	Step  Step
	Errno unix.Errno
	Text  string
}

func (f *Failure) Error() string { return f.Text }

// failure returns nil for nil.
func failure(step Step, err error) *Failure {
	if err == nil {
		return nil
	}
	errno, _ := errors.AsType[unix.Errno](err)
	return &Failure{Step: step, Errno: errno, Text: err.Error()}
}

func (m message) err() error {
	if m.Failure == nil {
		return nil
	}
	return m.Failure
}
