package store

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/dynatlas/dynatlas/internal/text/shell"
)

// Causes that callers tell apart with errors.Is.
var (
	ErrNoStore     = errors.New("holds no atlas")
	ErrNewerFormat = errors.New("was written by a newer dynatlas")
	ErrUnreadable  = errors.New("is not a readable atlas")
	ErrNoRoom      = errors.New("the result will not fit the disk")

	// These two come with ErrUnreadable, when Open returns them.
	ErrNoSettings = errors.New("its settings are lost")
	ErrForeign    = errors.New("another program has written it")
)

// MismatchError says that a folder holds an atlas of other settings.
type MismatchError struct {
	Dir         string
	Differences []string // such as "steps is 2000 there and 4000 here"
}

func (e *MismatchError) Error() string {
	return fmt.Sprintf("%s holds an atlas with other settings: %s; choose another folder, or replace it with --force",
		e.Dir, strings.Join(e.Differences, "; "))
}

// DamageError says that a file of a store is missing or corrupt.
type DamageError struct {
	Path   string
	Cause  error
	remedy string
}

func (s *Store) damage(path string, cause error) *DamageError {
	if s.foreign {
		return &DamageError{path, cause, leaveAlone}
	}
	return &DamageError{path, cause, "to restore it: " + shell.Command("run", filepath.Join(s.Dir, "job.toml"))}
}

// Fault says what is wrong, without the remedy.
func (e *DamageError) Fault() string {
	if errors.Is(e.Cause, fs.ErrNotExist) {
		return e.Path + " is missing"
	}
	return fmt.Sprintf("%s is damaged (%v)", e.Path, e.Cause)
}

func (e *DamageError) Error() string { return e.Fault() + "; " + e.remedy }

// leaveAlone is the remedy for a store that another program has written.
const leaveAlone = "use the original, or compute the atlas again in another folder"
