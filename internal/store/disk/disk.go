// Package disk is the one way by which a result's files are read and changed.
// It makes writes atomic, locks folders, and lets a test fail any operation.
package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"syscall"

	"github.com/rogpeppe/go-internal/robustio"
)

// An Interceptor is asked before each operation, from any goroutine. An error
// that it returns takes the place of the operation.
type Interceptor func(operation, path string) error

var interceptor atomic.Pointer[Interceptor]

// Intercept installs i for the whole process, until restore is called. Meanwhile a
// sync does not wait for the disk: a test runs thousands, and cuts no power.
func Intercept(i Interceptor) (restore func()) {
	old := interceptor.Swap(&i)
	return func() { interceptor.Store(old) }
}

func permit(operation, path string) error {
	if i := interceptor.Load(); i != nil {
		if err := (*i)(operation, path); err != nil {
			return &fs.PathError{Op: operation, Path: path, Err: err}
		}
	}
	return nil
}

func query[T any](operation, path string, ask func(string) (T, error)) (answer T, err error) {
	if err := permit(operation, path); err != nil {
		return answer, err
	}
	return ask(path)
}

func change(operation, path string, do func(string) error) error {
	if err := permit(operation, path); err != nil {
		return err
	}
	return do(path)
}

// Open opens a file for reading.
func Open(path string) (*os.File, error) { return query("open", path, os.Open) }

// ReadFile returns the contents of a file.
func ReadFile(path string) ([]byte, error) { return query("read", path, robustio.ReadFile) }

// ReadDir lists a folder by name.
func ReadDir(path string) ([]fs.DirEntry, error) { return query("list", path, os.ReadDir) }

// Stat describes a file, or a link itself.
func Stat(path string) (fs.FileInfo, error) { return query("stat", path, os.Lstat) }

// IsAbsent reports whether err says that there is nothing at a path.
func IsAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// Absent reports whether there is surely nothing at path. A disk that fails to
// answer does not make a file absent.
func Absent(path string) bool {
	_, err := Stat(path)
	return IsAbsent(err)
}

// MkdirAll makes a folder and its parents.
func MkdirAll(path string) error {
	return change("mkdir", path, func(path string) error { return os.MkdirAll(path, 0o777) })
}

// Rename moves a file or a folder. On Windows, where a reader blocks that, it
// keeps trying for two seconds.
func Rename(from, to string) error {
	return change("rename", to, func(to string) error { return robustio.Rename(from, to) })
}

// Remove removes a file or an empty folder, if it is there.
func Remove(path string) error {
	if err := change("remove", path, os.Remove); !IsAbsent(err) {
		return err
	}
	return nil
}

// RemoveAll removes path and all below it, and follows no link. Unlike
// os.RemoveAll it needs no system call that Wine lacks.
func RemoveAll(path string) error {
	if info, err := Stat(path); err == nil && info.IsDir() {
		entries, err := ReadDir(path)
		for _, entry := range entries {
			err = errors.Join(err, RemoveAll(filepath.Join(path, entry.Name())))
		}
		if err != nil && !IsAbsent(err) {
			return err
		}
	}
	return Remove(path)
}

// Walk visits all that lies below dir, by its path from there with slashes.
// visit may return fs.SkipDir for a folder. An absent dir is an empty one.
func Walk(dir string, visit func(name string, entry fs.DirEntry) error) error {
	entries, err := ReadDir(dir)
	if err != nil && !IsAbsent(err) {
		return err
	}
	for _, entry := range entries {
		err := visit(entry.Name(), entry)
		if err == nil && entry.IsDir() {
			err = Walk(filepath.Join(dir, entry.Name()), func(name string, below fs.DirEntry) error {
				return visit(entry.Name()+"/"+name, below)
			})
		}
		if err != nil && !errors.Is(err, fs.SkipDir) {
			return err
		}
	}
	return nil
}

// SyncDir makes the names in dir outlast a power cut, where the system can.
func SyncDir(dir string) {
	_ = flush(dir, func() error { // Windows and some network file systems refuse
		file, err := os.Open(dir)
		if err != nil {
			return err
		}
		return errors.Join(file.Sync(), file.Close())
	})
}

func flush(path string, sync func() error) error {
	if err := permit("sync", path); err != nil || interceptor.Load() != nil {
		return err
	}
	return sync()
}

// SyncTree is SyncDir for dir and every folder below it.
func SyncTree(dir string) error {
	defer SyncDir(dir)
	return Walk(dir, func(name string, entry fs.DirEntry) error {
		if entry.IsDir() {
			SyncDir(filepath.Join(dir, name))
		}
		return nil
	})
}
