//go:build unix

package native

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// executable copies image into memory that is never writable and executable at once.
// macOS asks for MAP_JIT only of memory that is both, or under its hardened runtime.
func executable(image []byte) (memory []byte, release func(), err error) {
	memory, err = unix.Mmap(-1, 0, len(image), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, nil, fmt.Errorf("no memory for machine code: %w", err)
	}
	release = func() { _ = unix.Munmap(memory) } // fails only for a range that is not mapped
	copy(memory, image)
	syncCaches(memory)
	if err := unix.Mprotect(memory, unix.PROT_READ|unix.PROT_EXEC); err != nil {
		release()
		return nil, nil, fmt.Errorf("the system forbids running generated code: %w", err)
	}
	return memory, release, nil
}
