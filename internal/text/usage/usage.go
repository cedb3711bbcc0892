// Package usage marks the errors that the user can mend by changing the command
// or its input. The command exits with status 2 for these, and 1 for the rest.
package usage

import (
	"errors"
	"fmt"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Errorf is fmt.Errorf for a mistake in the usage or the input.
func Errorf(format string, args ...any) error {
	return mistake{fmt.Errorf(format, args...)}
}

// Wrap marks err as a mistake in the usage or the input. It keeps nil as nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return mistake{err}
}

// Is reports whether err, or an error that it wraps, has been marked.
func Is(err error) bool {
	return errors.As(err, new(mistake))
}
