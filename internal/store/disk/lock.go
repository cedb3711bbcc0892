package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// lockFile is in a folder while the folder is locked. Only the system's lock on
// it counts, and that ends with its process, so one that a kill left is harmless.
const lockFile = ".dynatlas-lock"

// lockPatience outlasts the moment for which a process that gives up a shared
// lock holds it alone, to remove the file.
const lockPatience = 300 * time.Millisecond

// ErrLocked says that another process holds a lock.
var ErrLocked = errors.New("it is locked")

// IsReadOnly reports whether err says that a place may not be written.
func IsReadOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// Lock locks a folder against all others, or if shared against those that are
// not shared. It makes the folder if need be, and release removes that again if
// it is still empty. On a file system without locks, all get the lock.
func Lock(dir string, shared bool) (release func(), err error) {
	var made []string
	for path := filepath.Clean(dir); Absent(path) && path != filepath.Dir(path); path = filepath.Dir(path) {
		made = append(made, path)
	}
	path := filepath.Join(dir, lockFile)
	clearUp := func() {
		removeUnheld(path, true)
		for _, folder := range made {
			_ = Remove(folder) // fails, as it should, if anything is there
		}
	}
	for deadline := time.Now().Add(lockPatience); ; time.Sleep(lockPatience / 20) {
		file, err := tryLockFile(path, shared)
		if err == nil {
			return func() {
				_ = file.Close() // nothing was written
				clearUp()
			}, nil
		}
		// A process that has just left may have removed the folder, and Windows
		// denies access to a file that is being removed.
		passing := errors.Is(err, ErrLocked) || errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)
		if !passing || time.Now().After(deadline) {
			clearUp()
			return nil, err
		}
	}
}

func tryLockFile(path string, shared bool) (*os.File, error) {
	if err := MkdirAll(filepath.Dir(path)); err != nil {
		return nil, err
	}
	file, err := query("lock", path, func(path string) (*os.File, error) { return os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666) })
	if errors.Is(err, fs.ErrPermission) && !Absent(path) { // it is another user's
		file, err = Open(path)
	}
	if err != nil {
		return nil, err
	}
	if errors.Is(tryLock(file, shared), ErrLocked) || !isLinked(file) {
		_ = file.Close() // nothing was written
		return nil, ErrLocked
	}
	return file, nil
}

// isLinked reports whether file is still under the name by which it was opened.
func isLinked(file *os.File) bool {
	opened, err := file.Stat()
	named, namedErr := os.Stat(file.Name())
	return !IsAbsent(namedErr) && (err != nil || namedErr != nil || os.SameFile(opened, named))
}
