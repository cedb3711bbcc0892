package rounding

import (
	"math"

	"github.com/dynatlas/dynatlas/internal/store"
)

// DistinctValues returns how many different values the pixels of an axis have, in fp32 or in fp64.
func DistinctValues(a store.Axis, fp32 bool) (count int) {
	last := math.NaN()
	for _, value := range a.Values(0, a.Size) {
		if fp32 {
			value = float64(float32(value))
		}
		if !(value <= last) { // rounding can make a logarithmic axis step back
			last = value
			count++
		}
	}
	return count
}
