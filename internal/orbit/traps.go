package orbit

import "math"

// LookStride is the number of iterates between two looks at the traps.
const LookStride = 8

// MaxDwell is the most looks that a box may ask for.
const MaxDwell = 255

// Traps are boxes in state space that lead to known attractors.
//
// A Problem with Traps is not classified. Each orbit is iterated plainly, and
// looked up after 0, LookStride, 2·LookStride … steps, up to Horizon. It is
// caught once the Dwell latest looks have all found boxes of one label. Its
// class is Escaped, Undefined or Infeasible if that came first, and otherwise
// Pending. Of its Results only Class, Trap, Arrival and Steps are filled. An
// engine may also give up on an unusual orbit, which is then pending and not caught.
//
// A look finds the box in Slots[Slot(Cell(x))], if x lies in that box.
type Traps struct {
	Origin, PerCell []float64 // the grid: a corner, and cells to a unit of each state
	Weights         []float64 // of the hash, one for each state

	Slots []int32 // 1 + an index of Boxes, or 0
	Boxes []Box

	Horizon int // a multiple of LookStride

	// Timed adds a look after every step, which serves Results.Arrival alone.
	Timed bool
}

// Box is the set of states x with Lo ≤ x ≤ Hi.
type Box struct {
	Lo, Hi []float64
	Label  int32 // at least 1
	Dwell  int32 // from 1 to MaxDwell
}

// Cell appends to cell the coordinates of the cell that holds x.
func (t *Traps) Cell(cell, x []float64) []float64 {
	for i, value := range x {
		cell = append(cell, math.Floor((value-t.Origin[i])*t.PerCell[i]))
	}
	return cell
}

// Slot returns floor(len(Slots) · frac(Σ cell·Weights)), summed from the first
// state on in the precision of the problem, or 0 if that is no index of Slots.
func (t *Traps) Slot(cell []float64, single bool) int {
	round := func(v float64) float64 {
		if single {
			return float64(float32(v))
		}
		return v
	}
	sum := 0.0
	for i, c := range cell {
		// The conversion keeps the product from being fused with the sum.
		sum = round(sum + round(float64(round(c)*round(t.Weights[i]))))
	}
	size := float64(len(t.Slots))
	if slot := math.Floor(round(round(sum-math.Floor(sum)) * size)); slot < size {
		return int(slot)
	}
	return 0
}
