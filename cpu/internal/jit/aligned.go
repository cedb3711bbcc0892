package jit

import "unsafe"

// Aligned returns n numbers that start a cache line, so that no vector straddles two.
func Aligned(n int) []float64 {
	const line = 64
	room := make([]float64, n+line/8)
	skip := int(-uintptr(unsafe.Pointer(&room[0])) % line / 8)
	return room[skip : skip+n]
}
