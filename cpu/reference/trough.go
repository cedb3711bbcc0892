package reference

import (
	"math"
	"slices"
)

// outOfTrough returns a fork of r that stands clearly higher than r and anchor, at most length
// iterates on, or nil. In a trough far below its scales, all the points of an orbit look alike.
func (r *run) outOfTrough(anchor []float64, length int) *run {
	const depth, clearGain = 1e-4, 4
	if !(slices.Min(slices.Concat(r.levels(anchor), r.levels(r.x))) < depth) {
		return nil
	}
	var best *run
	record, x := min(r.height(anchor), r.height(r.x))+clearGain, slices.Clone(r.x)
	for range length {
		if height := r.height(x); height > record {
			best, record = r.fork(), height
			copy(best.x, x)
		}
		r.iterate(x, 1)
	}
	return best
}

// levels returns the magnitude of each state over its scale, and 1 for an angle.
func (r *run) levels(x []float64) []float64 {
	levels := r.units()
	for i, unit := range levels {
		if levels[i] = math.Abs(x[i]) / unit; r.isAngle(i) {
			levels[i] = 1
		}
	}
	return levels
}

// height adds up the binary exponents of the levels, of which any above 2^-8 is as good as another.
func (r *run) height(x []float64) (height float64) {
	for _, level := range r.levels(x) {
		height += math.Logb(min(max(level, 0x1p-100), 0x1p-8))
	}
	return height
}
