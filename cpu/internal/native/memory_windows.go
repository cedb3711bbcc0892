package native

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/windows"
)

// executable copies image into memory that is never writable and executable at once.
func executable(image []byte) (memory []byte, release func(), err error) {
	size := uintptr(len(image))
	address, err := windows.VirtualAlloc(0, size, windows.MEM_COMMIT|windows.MEM_RESERVE, windows.PAGE_READWRITE)
	if err != nil {
		return nil, nil, fmt.Errorf("no memory for machine code: %w", err)
	}
	release = func() { _ = windows.VirtualFree(address, 0, windows.MEM_RELEASE) } // fails only for a wrong address
	memory = unsafe.Slice((*byte)(unsafe.Add(nil, address)), size)
	copy(memory, image)
	var before uint32
	if err := windows.VirtualProtect(address, size, windows.PAGE_EXECUTE_READ, &before); err != nil {
		release()
		return nil, nil, fmt.Errorf("the system forbids running generated code: %w", err)
	}
	return memory, release, nil
}
