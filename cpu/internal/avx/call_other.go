//go:build !amd64

package avx

// Available returns this processor's sets.
func Available() []Set { return nil }

func call(*byte, *arguments) bool { panic("avx: not an x86-64 processor") }
