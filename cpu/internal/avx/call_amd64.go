package avx

import "golang.org/x/sys/cpu"

// Available returns this processor's sets, the widest first, or none if the
// system does not let a program run code that it wrote.
func Available() []Set {
	if !cpu.X86.HasAVX2 {
		return nil
	}
	_, release, err := executable([]byte{0xC3})
	if err != nil {
		return nil
	}
	release()
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		return []Set{avx512, avx2}
	}
	return []Set{avx2}
}

// call runs a generated function. Each takes well under a millisecond, since Go
// cannot preempt it.
//
//go:noescape
func call(code *byte, args *arguments) bool
