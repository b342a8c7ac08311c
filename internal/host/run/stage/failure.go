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

func failed(step Step, err error) *Failure {
	errno, _ := errors.AsType[unix.Errno](err)
	return &Failure{Step: step, Errno: errno, Text: err.Error()}
}

func failureOf(err error) *Failure {
	if failure, ok := errors.AsType[*Failure](err); ok || err == nil {
		return failure
	}
	return failed(Other, err)
}
