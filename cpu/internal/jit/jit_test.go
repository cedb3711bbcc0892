package jit

import (
	"testing"
	"unsafe"
)

func TestAlignedStartsACacheLine(t *testing.T) {
	for n := range 200 {
		numbers := Aligned(n + 1)
		if address := uintptr(unsafe.Pointer(&numbers[0])); len(numbers) != n+1 || address%64 != 0 {
			t.Errorf("asked for %d numbers, and got %d at %#x", n+1, len(numbers), address)
		}
	}
}
