package store

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"

	"github.com/dynatlas/dynatlas/internal/text/shell"
)

// Causes that callers tell apart with errors.Is.
var (
	ErrNoStore     = errors.New("holds no atlas")
	ErrNewerFormat = errors.New("was written by a newer dynatlas")
	ErrUnreadable  = errors.New("is not a readable atlas")
	ErrNoRoom      = errors.New("the result will not fit the disk")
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

// DamageError says that a chunk of a finished tile is missing or corrupt.
type DamageError struct {
	Tile  int
	Path  string // of the chunk
	Cause error
	dir   string
}

func (e *DamageError) Error() string {
	what := fmt.Sprintf("is damaged (%v)", e.Cause)
	if errors.Is(e.Cause, fs.ErrNotExist) {
		what = "is missing"
	}
	return fmt.Sprintf("the chunk %s %s; `%s` computes it again", e.Path, what, shell.Command("run", jobFile(e.dir)))
}

// WriteError explains a failure to write path, and adds the remedy where there
// is one. It returns nil for a nil err.
func WriteError(path string, err error) error {
	if err == nil {
		return nil
	}
	// The wrappers name a temporary file, which would only confuse.
	var errno syscall.Errno
	if errors.As(err, &errno) {
		err = errno
	}
	switch {
	case isDiskFull(err):
		return fmt.Errorf("cannot write %s: %w; the disk is full, so free some space and repeat the command: what was finished is kept", path, err)
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return fmt.Errorf("cannot write %s: %w; make the folder writable, or choose another with -o", path, err)
	case errors.Is(err, syscall.ENOTDIR):
		return fmt.Errorf("cannot write %s: %w; a file is in the way, so choose another place with -o", path, err)
	case errors.Is(err, syscall.EFBIG):
		return fmt.Errorf("cannot write %s: %w; raise the limit on the size of files (ulimit -f), or use another disk", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
