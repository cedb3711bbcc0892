package attractor

import (
	"math"
	"math/rand/v2"
)

// Space says how states are compared.
type Space struct {
	Scale  []float64 `json:"scale"`  // a typical magnitude of each state, above 0
	Period []float64 `json:"period"` // of an angle, else 0
}

// Difference returns a - b for state i, round the circle if it is an angle.
func (s *Space) Difference(i int, a, b float64) float64 {
	if period := s.Period[i]; period > 0 {
		return math.Remainder(a-b, period)
	}
	return a - b
}

// embed appends x to into, with each state over its scale and each angle as a
// point of the unit circle, so that there is no seam.
func (s *Space) embed(into, x []float64) []float64 {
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

// Widths returns how far points spread in each state, but at least a hundredth of its scale.
func (s *Space) Widths(points [][]float64) []float64 {
	widths := make([]float64, len(s.Scale))
	for i := range widths {
		var lo, hi float64
		for _, x := range points {
			d := s.Difference(i, x[i], points[0][i])
			lo, hi = min(lo, d), max(hi, d)
		}
		widths[i] = max(hi-lo, 0.01*s.Scale[i])
	}
	return widths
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
