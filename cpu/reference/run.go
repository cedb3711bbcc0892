package reference

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// run is one orbit under way.
type run struct {
	*Map
	ctx    context.Context
	budget orbit.Budget

	x      []float64
	peak   []float64 // the largest magnitude of each state so far
	shown  []float64 // the state as the constraints see it
	cycles int       // forcing cycles so far; single steps without a clock

	// Once ended, the orbit moves no more. A cancelled one ends as Pending.
	ended bool
	fate  orbit.Class
}

// outcome is what an orbit does. Its slices are nil unless the class is bounded.
type outcome struct {
	class    orbit.Class
	period   int
	lyapunov []float64
	state    []float64
}

func newRun(ctx context.Context, m *Map, budget orbit.Budget) *run {
	if budget.Escape == 0 {
		budget.Escape = m.defaultEscapeRadius()
	}
	r := &run{Map: m, ctx: ctx, budget: budget, x: m.Start(), shown: m.Start(), peak: make([]float64, len(m.start))}
	r.keepPeaks()
	return r
}

// fork returns a copy that can be moved on without moving r.
func (r *run) fork() *run {
	copied := *r
	copied.x, copied.peak, copied.shown = slices.Clone(r.x), slices.Clone(r.peak), slices.Clone(r.shown)
	return &copied
}

// advance goes on until the count of forcing cycles is end.
func (r *run) advance(end int) {
	for ; r.cycles < end && !r.ended; r.cycles++ {
		for clock := range r.system.ForcingPeriod() {
			r.move(clock, nil)
		}
	}
}

// move takes one single step, and judges the state that it leaves. It sets
// jacobian unless that is nil.
func (r *run) move(clock int, jacobian *mat.Dense) {
	if r.ended {
		return
	}
	undefined, escaped := floats.HasNaN(r.x), r.beyondRadius()
	infeasible := !undefined && r.breaksConstraint(clock)
	if jacobian == nil {
		r.step(r.x, clock)
	} else {
		r.stepWithJacobian(r.x, clock, jacobian)
	}
	r.keepPeaks()
	switch {
	case infeasible:
		r.end(orbit.Infeasible)
	case escaped:
		r.end(orbit.Escaped)
	case undefined:
		r.end(orbit.Undefined)
	case r.ctx.Err() != nil:
		r.end(orbit.Pending)
	}
}

func (r *run) end(fate orbit.Class) { r.ended, r.fate = true, fate }

// faint is the size below which a state may underflow in one step.
const faint = 1e-150

// breaksConstraint tests the present state. One that has underflowed to 0 keeps
// its last value here, since I > 0 holds for ever on an orbit that only decays.
func (r *run) breaksConstraint(clock int) bool {
	if len(r.system.Requires) == 0 {
		return false
	}
	for i, value := range r.x {
		if value != 0 || math.Abs(r.shown[i]) >= faint {
			r.shown[i] = value
		}
	}
	r.walk(r.shown, clock, noDirection)
	return !r.feasible()
}

func (r *run) beyondRadius() bool {
	for i, value := range r.x {
		if math.Abs(value) > r.budget.Escape && !r.isAngle(i) {
			return true
		}
	}
	return false
}

func (r *run) keepPeaks() {
	for i, value := range r.x {
		if math.Abs(value) > r.peak[i] {
			r.peak[i] = math.Abs(value)
		}
	}
}

// units returns the size against which each state is measured now.
func (r *run) units() []float64 {
	units := make([]float64, len(r.peak))
	for i, peak := range r.peak {
		units[i] = r.unit(i, peak)
	}
	return units
}

// offset returns a - b, with states over their peaks.
func (r *run) offset(a, b []float64) *mat.VecDense {
	v := mat.NewVecDense(len(a), nil)
	for i := range a {
		v.SetVec(i, r.difference(i, a[i], b[i])/r.unit(i, r.peak[i]))
	}
	return v
}

// distance returns the largest magnitude in offset(a, b), or NaN.
func (r *run) distance(a, b []float64) float64 {
	largest := 0.0
	for i := range a {
		largest = max(largest, math.Abs(r.difference(i, a[i], b[i]))/r.unit(i, r.peak[i]))
	}
	return largest
}

// size returns the largest magnitude in v, or NaN.
func size(v *mat.VecDense) float64 {
	largest := 0.0
	for i := range v.Len() {
		largest = max(largest, math.Abs(v.AtVec(i)))
	}
	return largest
}

// image returns x after so many forcing cycles.
func (r *run) image(x []float64, cycles int) []float64 {
	y := slices.Clone(x)
	r.iterate(y, cycles)
	return y
}
