package disk

import (
	"os"

	"golang.org/x/sys/unix"
)

// bypassCache sets O_DIRECT on a file of a local disk, or else returns nil.
// Across a network the cache is worth its cost.
func bypassCache(file *os.File) (restore func()) {
	var system unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &system) != nil {
		return nil
	}
	switch system.Type {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.OVERLAYFS_SUPER_MAGIC:
	default:
		return nil
	}
	if _, err := unix.FcntlInt(file.Fd(), unix.F_SETFL, unix.O_DIRECT); err != nil {
		return nil
	}
	return func() { _, _ = unix.FcntlInt(file.Fd(), unix.F_SETFL, 0) } // if that fails, so does the next transfer
}
