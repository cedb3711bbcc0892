//go:build amd64 || arm64

package native

// call runs a generated function. Each takes well under a millisecond, since Go
// cannot preempt it.
//
//go:noescape
func call(code *byte, args *Arguments) bool
