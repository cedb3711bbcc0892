//go:build unix

package disk

import (
	"errors"
	"math"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// FreeBytes returns the room on the disk of path.
func FreeBytes(path string) (uint64, error) {
	var stat unix.Statfs_t
	if err := unix.Statfs(path, &stat); err != nil {
		return 0, err
	}
	if stat.Blocks == 0 {
		return 1 << 62, nil // some network file systems report no size at all
	}
	return stat.Bavail * uint64(stat.Bsize), nil
}

func isDiskFull(err error) bool {
	return errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT)
}

// tryLock returns ErrLocked, or another error if the file system has no locks.
func tryLock(file *os.File, shared bool) error {
	how := unix.LOCK_EX
	if shared {
		how = unix.LOCK_SH
	}
	err := unix.Flock(int(file.Fd()), how|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return ErrLocked
	}
	return err
}

// unheldFor is the least age at which a file that is not held may be swept. Here
// a writer holds its file to the end, so any age will do, a negative one too.
const unheldFor = time.Duration(math.MinInt64)

// hold keeps removeUnheld from a new file until release, even once it is closed.
// It reports false if it came too late.
func hold(file *os.File) (release func(), held bool) {
	if errors.Is(tryLock(file, false), ErrLocked) || !isLinked(file) {
		return nil, false
	}
	twin, _ := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0) // without one, it is held while it is open
	return func() { _ = unix.Close(twin) }, true
}

// removeUnheld removes a file that no process has locked. Where there are no
// locks to tell, it does so only if anyway is set.
func removeUnheld(path string, anyway bool) {
	file, err := query("open", path, func(path string) (*os.File, error) { return os.OpenFile(path, os.O_RDWR, 0) })
	if err != nil {
		return
	}
	defer func() { _ = file.Close() }() // nothing was written
	if err := tryLock(file, false); (err == nil || anyway && !errors.Is(err, ErrLocked)) && isLinked(file) {
		_ = Remove(path) // it only takes up room
	}
}
