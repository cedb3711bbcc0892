// Package basin finds the attractors of a map and tells which one each start
// reaches. docs/basins.md describes the method.
//
// [Survey] makes a catalogue from a sample of the window. An [Assigner] labels
// tiles of starts against it, and keeps what else a tile finds local to that
// tile. [Work.Merge] merges the finds and numbers the attractors. So no result
// depends on the order of the tiles.
package basin

import (
	"math"
	"math/rand/v2"
)

// space says how states are compared.
type space struct {
	Scale  []float64 `json:"scale"`  // a typical magnitude of each state, above 0
	Period []float64 `json:"period"` // of an angle, else 0
}

func (s *space) states() int { return len(s.Scale) }

// difference returns a - b for state i, round the circle if it is an angle.
func (s *space) difference(i int, a, b float64) float64 {
	if period := s.Period[i]; period > 0 {
		return math.Remainder(a-b, period)
	}
	return a - b
}

// embed appends x to into, with each state over its scale and each angle as a
// point of the unit circle, so that there is no seam.
func (s *space) embed(into, x []float64) []float64 {
	for i, value := range x {
		if period := s.Period[i]; period > 0 {
			sin, cos := math.Sincos(2 * math.Pi * value / period)
			into = append(into, cos, sin)
		} else {
			into = append(into, value/s.Scale[i])
		}
	}
	return into
}

// extent returns how far the points spread in state i.
func (s *space) extent(points [][]float64, i int) float64 {
	var lo, hi float64
	for _, x := range points {
		d := s.difference(i, x[i], points[0][i])
		lo, hi = min(lo, d), max(hi, d)
	}
	return hi - lo
}

// displace returns x moved at random by up to reach in each state.
func displace(x, reach []float64, random *rand.Rand) []float64 {
	moved := make([]float64, len(x))
	for i := range x {
		// Unfused, so that every processor starts the same orbit.
		moved[i] = x[i] + float64(reach[i]*(2*random.Float64()-1))
	}
	return moved
}

// newRandom returns the same sequence every time.
func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func finite(x []float64) bool {
	for _, value := range x {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return false
		}
	}
	return true
}

// row returns entry k of each column.
func row(columns [][]float64, k int) []float64 {
	x := make([]float64, len(columns))
	for i, column := range columns {
		x[i] = column[k]
	}
	return x
}

// rows returns the given entries of each column, as points.
func rows(columns [][]float64, which []int) [][]float64 {
	points := make([][]float64, len(which))
	for j, k := range which {
		points[j] = row(columns, k)
	}
	return points
}

// columnsOf returns one or more points as a column for each coordinate.
func columnsOf(points [][]float64) [][]float64 {
	columns := make([][]float64, len(points[0]))
	for i := range columns {
		columns[i] = row(points, i)
	}
	return columns
}

// spread returns at most count of items, in an order that has no pattern.
func spread[T any](items []T, count int) []T {
	picked := make([]T, 0, min(count, len(items)))
	for _, k := range newRandom().Perm(len(items))[:cap(picked)] {
		picked = append(picked, items[k])
	}
	return picked
}
