package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// Schedulers often cap a job's address space, and the runtime has reserved much
// of it by now. Unless it is told, the collector lets the heap double past the cap.
func init() {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil || limit.Cur == unix.RLIM_INFINITY || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	text, _ := os.ReadFile("/proc/self/statm")
	var pages uint64
	if _, err := fmt.Sscan(string(text), &pages); err != nil {
		return
	}
	if used := pages * uint64(os.Getpagesize()); used < limit.Cur {
		debug.SetMemoryLimit(int64((limit.Cur - used) / 2)) // the rest is for threads, drivers and generated code
	}
}
