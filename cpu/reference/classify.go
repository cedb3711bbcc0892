package reference

import (
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// classify applies the rules of docs/method.md to an orbit that no cycle was
// certified for. before and last are the two latest searches.
func (r *run) classify(before, last attempt, m measurement) outcome {
	state := slices.Clone(r.x)
	measured := func(class orbit.Class) outcome {
		return outcome{class: class, lyapunov: m.lyapunov, state: state}
	}
	r = last.from
	p, d := last.returnTime, last.returnDistance
	drift, scatter, total := m.drift, m.scatter, m.total

	// Rule 1: it sits on a cycle that does not attract.
	if d <= exactReturn {
		c := r.cycleThrough(slices.Clone(r.x), p)
		if math.Abs(c.radius()-1) <= neutralMargin {
			return c.outcome(orbit.Neutral)
		}
		if r.returnsExactly(c.period) && !c.attracts() {
			return c.outcome(orbit.Unstable)
		}
	}

	// Rule 2: it approaches a cycle slowly, and contracts as the cycle does.
	if c := last.cycle; c != nil && c.attracts() && r.distance(r.x, c.point) <= longestStep {
		expected := float64(r.budget.Steps/blocks*blocks) * c.multipliers[0].log / float64(c.period)
		if expected-3-2*scatter <= drift && drift <= expected/2+2*scatter {
			return c.outcome(orbit.Periodic)
		}
		return measured(orbit.Unresolved)
	}

	// Rule 3: it lingers at a saddle or a neutral cycle.
	if d <= samePoint && (scatter <= 1.5 || r.keepsReturning(p)) {
		return measured(orbit.Unresolved)
	}

	// Rule 4: it stretches in both halves of the run, by more than the orbit
	// itself grows, and is not sliding into a saddle.
	if drift > 3+m.shear+2*scatter && min(m.halfway, total-m.halfway) > total/10 && math.Log(m.expansion) < total/2 {
		if d <= 1e-4 && scatter <= min(drift/100, 10) && before.returnTime == p && before.returnDistance >= d {
			return measured(orbit.Unresolved)
		}
		return measured(orbit.Chaotic)
	}

	// Rule 5: it contracts, on a cycle too long to find.
	if drift < -3-2*scatter {
		return measured(orbit.Periodic)
	}

	// Rule 6: its stretching stays bounded, and so does the orbit.
	bounded := -1.5 <= drift && drift <= 1.5+m.shear && scatter <= 1.5+m.shear/4
	creeps := d*float64(p*p) <= 2e-4 // as beside a flip or a fold
	if bounded && r.budget.Steps >= 1000 && m.expansion <= 1.5 && !creeps && r.system.CanRotate() {
		return measured(orbit.Quasiperiodic)
	}
	return measured(orbit.Unresolved)
}

// returnsExactly reports whether f^p moves no state by more than rounding. The
// test is relative, so that a state of 0 passes and a growing 1e-200 does not.
func (r *run) returnsExactly(p int) bool {
	for i, value := range r.image(r.x, p) {
		if !(math.Abs(r.difference(i, value, r.x[i])) <= 1e-13*math.Abs(r.x[i])) {
			return false
		}
	}
	return true
}

// keepsReturning reports whether every return in one more search is close.
func (r *run) keepsReturning(p int) bool {
	y := slices.Clone(r.x)
	for range r.maxPeriod / p {
		r.iterate(y, p)
		if !(r.distance(y, r.x) <= 1e-4) {
			return false
		}
	}
	return true
}
