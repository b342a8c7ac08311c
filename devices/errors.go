package devices

import (
	"fmt"
	"syscall"
)

// Refusal is the failure of a call: the errno that the client gets, and the
// reason that the trace shows.
type Refusal struct {
	Errno  syscall.Errno
	Reason string
}

// Refuse makes a Refusal. Any other error from a model gives the client EIO,
// unless it wraps an errno.
func Refuse(errno syscall.Errno, format string, args ...any) error {
	return &Refusal{Errno: errno, Reason: fmt.Sprintf(format, args...)}
}

func (r *Refusal) Error() string { return r.Reason }

// Unwrap returns the errno.
func (r *Refusal) Unwrap() error { return r.Errno }

// SettingError is a fault in an entity's settings. The loader reports it at
// the line and column of the setting.
type SettingError struct {
	// Path leads from the entity to the setting, as in "modes.1.crop".
	Path    string
	Problem string
}

// BadSetting makes a SettingError.
func BadSetting(path, format string, args ...any) error {
	return &SettingError{Path: path, Problem: fmt.Sprintf(format, args...)}
}

func (e *SettingError) Error() string { return e.Path + ": " + e.Problem }
