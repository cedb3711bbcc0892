package disk

import (
	"io"
	"os"
	"unsafe"
)

// A large file that is synced at once gains nothing from the system's cache, and
// filling that is the largest part of what a run costs the kernel. So the bulk of
// such a file moves straight between our memory and the disk, where that is possible.
const (
	// block is a multiple of the alignment that disks ask of direct transfers.
	block = 4096
	// leastDirect is the size from which that saves more than its further calls cost.
	leastDirect = 128 << 10
)

// Aligned returns size bytes of memory that Stage and ReadUncached can move directly.
func Aligned(size int) []byte {
	memory := make([]byte, size+block)
	return memory[misalignment(memory):][:size:size]
}

// misalignment returns the distance from the start of data to the next block.
func misalignment(data []byte) int {
	return int(-uintptr(unsafe.Pointer(unsafe.SliceData(data))) % block)
}

// transferBulk applies transfer, a read or a write of file, to the whole blocks at the
// start of data, past the cache. It returns the bytes moved, which may be none. It
// reports no failure: the ordinary transfer of the rest meets any that is real.
func transferBulk(file *os.File, data []byte, transfer func([]byte) (int, error)) int {
	if len(data) < leastDirect || misalignment(data) != 0 {
		return 0
	}
	restore := bypassCache(file)
	if restore == nil {
		return 0
	}
	defer restore()
	n, _ := transfer(data[:len(data)/block*block])
	return n
}

// ReadUncached is io.ReadFull for a file that Stage has just written, and so is not in the cache.
func ReadUncached(file *os.File, data []byte) (int, error) {
	bulk := transferBulk(file, data, file.Read)
	n, err := io.ReadFull(file, data[bulk:])
	if err == io.EOF && bulk > 0 { //nolint:errorlint // ReadFull returns this very value
		err = io.ErrUnexpectedEOF
	}
	return bulk + n, err
}

// IsBulky reports whether Stage tries to write a file of that size past the cache.
func IsBulky(size int64) bool { return size >= leastDirect }
