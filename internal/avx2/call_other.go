//go:build !amd64

package avx2

// Available reports whether this processor has AVX2.
func Available() bool { return false }

func call(*byte, *arguments) bool { panic("avx2: not an x86-64 processor") }
