package native

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var performanceCounter = windows.NewLazySystemDLL("kernel32.dll").NewProc("QueryPerformanceCounter")

// ticks reads a clock that can time a few microseconds. Its unit is not fixed. On Windows
// time.Now moves only every 0.5 to 16 ms, while this counter usually moves every 0.1 µs.
func ticks() (count int64) {
	_, _, _ = performanceCounter.Call(uintptr(unsafe.Pointer(&count))) // it cannot fail since Windows XP
	return count
}
