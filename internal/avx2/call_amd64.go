package avx2

import "golang.org/x/sys/cpu"

// Available reports whether this processor has AVX2, and the system lets a program run code that it wrote.
func Available() bool {
	if !cpu.X86.HasAVX2 {
		return false
	}
	_, release, err := executable([]byte{0xC3})
	if err != nil {
		return false
	}
	release()
	return true
}

// call runs a generated function. Each takes well under a millisecond, since Go
// cannot preempt it.
//
//go:noescape
func call(code *byte, args *arguments) bool
