package disk

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

// FreeBytes returns the room on the disk of path.
func FreeBytes(path string) (uint64, error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return 0, err
	}
	var free uint64
	err = windows.GetDiskFreeSpaceEx(name, &free, nil, nil)
	return free, err
}

func isDiskFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

// tryLock returns ErrLocked, or another error if the file system has no locks.
func tryLock(file *os.File, shared bool) error {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if !shared {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, new(windows.Overlapped))
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return ErrLocked
	}
	return err
}

// unheldFor is the least age at which a file that is not held may be swept. A
// writer must close its file to rename it, and may try that for two seconds.
const unheldFor = 10 * time.Second

// hold has nothing to do, since Windows does not remove a file that is open.
func hold(*os.File) (release func(), held bool) { return func() {}, true }

// removeUnheld removes a file that no process has open.
func removeUnheld(path string, _ bool) {
	_ = Remove(path) // it only takes up room
}
