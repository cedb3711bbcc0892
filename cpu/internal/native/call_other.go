//go:build !amd64 && !arm64

package native

func call(*byte, *Arguments) bool { panic("native: no instruction set is available on this processor") }
