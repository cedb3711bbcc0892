package rounding

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dynatlas/dynatlas/internal/analysis/trace"
)

const (
	// shortestRest is how many iterates a state must stay on its cycle to count as caught.
	shortestRest = 64

	// approach is how many iterates before a landing are kept. Stretching by 1.12
	// a step takes a rounding error past spentDigits within them.
	approach = 64

	// spentDigits is the growth of rounding errors beyond which a landing is no
	// exact consequence of the start, as that of 0.375 in a tent map is. It is
	// small because the last step onto a cycle may be at a fold, which shrinks them.
	spentDigits = 1024

	// uncoupled is the largest slope that counts as none.
	uncoupled = 1e-9
)

// capture is the inquiry into an orbit in which some states end on exact cycles.
type capture struct {
	subject
	point  []float64   // a point of the orbit's end
	cycles [][]float64 // of each state from there on, or nil if it is free
	caught []int       // the states that have one
	repels []bool      // for each state, whether some deviation in it grows

	scale    []float64   // the largest magnitude of each state so far
	recent   [][]float64 // the last points, the newest last
	landings []landing   // the latest of each state
	resting  int         // iterates since a repelled state was off its cycle
}

// landing is the arrival of a state on its cycle.
type landing struct {
	step int
	path [][]float64 // the points up to and with the arrival; nil if it never moved
}

// newCapture returns nil unless the tail of an orbit lies on a set that repels.
func newCapture(s subject, tail [][]float64) *capture {
	tail = tail[len(tail)/3:] // the last state of a cycle is polished, and may take a few steps to return
	if !trace.Finite(tail[len(tail)-1]) {
		return nil
	}
	n := len(tail[0])
	c := &capture{subject: s, point: s.flushed(tail[0]), cycles: make([][]float64, n), scale: make([]float64, n), landings: make([]landing, n)}
	for i := range n {
		if c.cycles[i] = exactCycle(s.flushed(trace.Row(tail, i))); c.cycles[i] != nil {
			c.caught = append(c.caught, i)
		}
	}
	if c.caught == nil {
		return nil
	}
	if c.repels = c.grows(c.caught, genericVector(n)); !slices.Contains(c.repels, true) {
		return nil
	}
	c.recent = [][]float64{s.Start()}
	return c
}

// exactCycle returns one period of values if they repeat exactly, at least twice.
func exactCycle(values []float64) []float64 {
	for period := 1; 2*period <= len(values); period++ {
		if slices.Equal(values[period:], values[:len(values)-period]) {
			return values[:period]
		}
	}
	return nil
}

func (c *capture) see(step int, point []float64) bool {
	before := c.recent[len(c.recent)-1]
	if len(c.recent) > 4*approach {
		c.recent = slices.Clone(c.recent[len(c.recent)-approach:])
	}
	c.recent = append(c.recent, slices.Clone(point))
	c.resting++
	for _, i := range c.caught {
		c.scale[i] = max(c.scale[i], math.Abs(point[i]))
		switch {
		case c.deviation(i, point[i]) != 0:
			if c.repels[i] {
				c.resting = 0
			}
		case step > 0 && c.deviation(i, before[i]) != 0, step == 0 && point[i] == 0 && before[i] != 0: // or the start itself underflowed
			c.landings[i] = landing{step, c.recent[max(len(c.recent)-approach, 0):]}
		}
	}
	// Other states may take far longer to settle than the one that rounding caught.
	justRested := func(l landing) bool { return l.path != nil && l.step == step-shortestRest }
	return c.resting >= shortestRest || slices.ContainsFunc(c.landings, justRested) && c.finding().Kind != ""
}

// deviation returns x less the nearest point on the cycle of state i.
func (c *capture) deviation(i int, x float64) float64 {
	if math.Abs(x) < c.tiny {
		x = 0
	}
	least := math.Inf(1)
	for _, value := range c.cycles[i] {
		if math.Abs(x-value) < math.Abs(least) {
			least = x - value
		}
	}
	return least
}

func (c *capture) finding() (f Finding) {
	for _, i := range c.caught {
		l := c.landings[i]
		if l.path == nil || !c.repels[i] {
			continue
		}
		kind := c.cause(i, l)
		if kind != "" && (f.Kind == "" || kind == f.Kind) {
			if f.Kind == "" || l.step < f.Step {
				f.Step = l.step
			}
			f.Kind, f.States = kind, append(f.States, i)
		}
	}
	return f
}

// cause returns the kind of rounding that caught state i, or "" if the map itself did.
func (c *capture) cause(i int, l landing) string {
	before, after := l.path[len(l.path)-2], c.flushed(l.path[len(l.path)-1])
	near := math.Abs(c.deviation(i, before[i])) < math.Sqrt(c.epsilon)*c.scale[i]
	switch {
	case after[i] == 0 && (l.step == 0 || l.path[len(l.path)-1][i] != 0 || c.underflows(before)[i]), near && c.hasSlope(i, before):
		if c.wouldLeave(i, before) {
			return Underflow
		}
	case c.roundingError(l.path)[i] > spentDigits*c.epsilon:
		return Collapse
	}
	return ""
}

// hasSlope reports whether the next value of state i depends on x, as it does not on a flat piece of the map.
func (c *capture) hasSlope(i int, x []float64) bool {
	_, v := c.iterate(x, genericVector(len(x)))
	return math.Abs(v[i]) > 0
}

// wouldLeave reports whether the deviation that state i lost would have grown again.
// Convergence along the stable direction of a saddle is honest, and does not count.
func (c *capture) wouldLeave(i int, before []float64) bool {
	signs := make([]float64, len(before))
	if !slices.Equal(c.cycles[i], []float64{0}) {
		// Deviations from other values than 0 are too coarse to give a direction, so
		// the state must be invariant whatever the others do.
		others := genericVector(len(before))
		others[i], signs[i] = 0, 1
		_, v := c.iterate(c.point, others)
		return math.Abs(v[i]) < uncoupled && c.grows([]int{i}, signs)[i]
	}
	var block []int
	for _, j := range c.caught {
		if slices.Equal(c.cycles[j], []float64{0}) && c.landings[j].path != nil {
			block = append(block, j)
			if before[j] != 0 { // sizes are left out, lest a large state that decays hide a small one that grows
				signs[j] = math.Copysign(1, before[j])
			}
		}
	}
	return c.grows(block, signs)[i]
}

// roundingError estimates to first order the error that rounding leaves in each state
// at the end of a path, relative to the largest magnitude on it.
func (c *capture) roundingError(path [][]float64) []float64 {
	lo, hi := trace.Bounds(path)
	size, errs := genericVector(len(lo)), make([]float64, len(lo))
	relative := func(j int) float64 { return math.Abs(errs[j]) / max(-lo[j], hi[j], c.tiny) }
	for _, x := range path[:len(path)-1] {
		worst := 1.0
		for j := range errs {
			errs[j] += math.Copysign(c.epsilon*size[j]*x[j], errs[j])
			worst = max(worst, relative(j))
		}
		floats.Scale(1/worst, errs) // an error stops growing once it is as large as the orbit
		_, errs = c.iterate(x, errs)
	}
	for j := range errs {
		errs[j] = relative(j)
	}
	return errs
}
