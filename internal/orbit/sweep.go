package orbit

import "math"

// HandOn returns the value that a sweep hands on for one state, from an orbit of the given
// class and largest exponent: its last, moved a little way towards its start. Otherwise an orbit that
// lies exactly on a cycle or an invariant line, such as I = 0, would stay after that has begun to repel.
//
// A neutral cycle is not moved, since it would drift. Nor is a flat map's, whose states may have to be whole numbers.
func HandOn(last, start float64, class Class, exponent float64, single bool) float64 {
	if class == Neutral || math.IsInf(exponent, -1) || math.IsNaN(start) {
		return last
	}
	share := 1e-7
	if single {
		share = 1e-5
	}
	return last + float64(share*(start-last)) // the conversion forbids fusing
}
