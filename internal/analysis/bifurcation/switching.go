package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// switchBranches queues a node on each branch that leaves a bifurcation.
func (s *scan) switchBranches(n *node) {
	if n.kind == Flip {
		n = n.fromMember(n.clearestMember(n.image))
	}
	l := locus{family: s.family, period: n.period, path: n.path}
	doubled := locus{family: s.family, period: 2 * l.period, path: slices.Concat(n.path, n.path)}
	switch {
	case n.kind == Transcritical || n.kind == Pitchfork:
		directions := n.criticalDirections()
		if n.repeats == 0 {
			directions = n.crossingTangents()
		}
		for _, direction := range directions {
			s.queue(l.departure(n.u, direction))
			s.queue(l.departure(n.u, times(-1, direction)))
		}
	case doubled.period > s.maxPeriod:
	case n.kind == Flip:
		left := false
		for _, direction := range n.criticalDirections() {
			start := doubled.departure(n.u, direction)
			left = left || start != nil
			s.queue(start)
		}
		if !left && n.coefficient() != 0 && s.matters(n) && !s.atEnd(n) {
			s.doubt("the cycle of period %d that is born at %s could not be followed.", doubled.period, s.place(n.u))
		}
		if len(s.switches) > 0 && n.coefficient() == 0 {
			// On a linear piece the doubled cycle appears at its full size.
			for _, side := range []float64{-firstStep, firstStep} {
				s.seedAttractor(n.u[s.states]+side, doubled.period)
			}
		}
	case n.kind == BorderCollision && n.beyond != nil:
		doubled.path = slices.Concat(n.path, n.beyond)
		s.queue(doubled.leaving(n.u))
	}
}

// clearestMember returns the point from which to follow a cycle. Deep in a cascade
// the points come in pairs whose gaps differ by orders of magnitude, and only at the
// widest pair does the next doubling rise above rounding.
func (f *family) clearestMember(im *image) int {
	if period := len(im.members); period%2 == 0 {
		if member, miss := f.widestMiss(im, period/2); miss < fineDetail {
			return member
		}
	}
	return f.fullestMember(im)
}

// criticalDirections returns the critical eigenvector. Of a repeated multiplier
// it returns several, among them those in which symmetric branches leave.
func (n *node) criticalDirections() [][]float64 {
	if n.repeats == 0 {
		return [][]float64{padded(n.right, len(n.u))}
	}
	vectors, values := n.monodromy(n.multiplier()).weakest()
	kernel := vectors[:1+n.repeats]
	if values[len(kernel)-1] > 10*nearCritical { // a Jordan block, with one eigenvector
		kernel = kernel[:1]
	}
	var directions [][]float64
	add := func(weights []float64) {
		projection := make([]float64, n.states)
		for _, v := range kernel {
			floats.AddScaled(projection, floats.Dot(v, weights), v)
		}
		if largest(projection) > nearBranching {
			directions = append(directions, padded(unit(projection), len(n.u)))
		}
	}
	for i := range n.states {
		weights := make([]float64, n.states)
		weights[i] = 1
		add(weights)
		for _, weights[(i+1)%n.states] = range []float64{1, -1} {
			add(weights)
		}
	}
	return directions
}

// crossingTangents returns the tangents of the two branches through a branch
// point: the directions v in the Jacobian's kernel with ⟨p, B(v,v)⟩ = 0.
func (n *node) crossingTangents() [][]float64 {
	kernel, _ := n.gapJacobian(0).weakest()
	if kernel == nil {
		return nil
	}
	v, w := complexes(kernel[0]), complexes(kernel[1])
	withV, withW := n.forms(n.u, n.period, n.path, v, v, w), n.forms(n.u, n.period, n.path, w, w, nil)
	vv, vw, ww := floats.Dot(n.left, reals(withV.pq)), floats.Dot(n.left, reals(withV.pr)), floats.Dot(n.left, reals(withW.pq))
	// At the angle t from v, the form is (vv+ww)/2 + radius·cos(2t - phase).
	radius, phase := math.Hypot((vv-ww)/2, vw), math.Atan2(vw, (vv-ww)/2)
	offset := math.Acos(-(vv + ww) / 2 / radius)
	if math.IsNaN(offset) {
		return [][]float64{padded(n.right, len(n.u))}
	}
	var tangents [][]float64
	for _, t := range []float64{(phase + offset) / 2, (phase - offset) / 2} {
		tangents = append(tangents, moved(times(math.Cos(t), kernel[0]), math.Sin(t), kernel[1]))
	}
	return tangents
}

// departure returns a node of the branch l that leaves u in a direction, before
// its multiplier has moved far from 1. It returns nil if there is no such
// branch, or if it stays at one value of the axis, as in a linear map.
func (l locus) departure(u, direction []float64) (start *node) {
	// Deep in a cascade, rounding hides the branch until its multiplier has moved further.
	const slight, tolerable = 0.02, 0.5
	for _, length := range []float64{1e-3, 1e-4, 1e-5, 1e-6, 1e-2, 1e-7} {
		guess := moved(u, length, direction)
		n := l.nodeNear(guess, direction)
		if n == nil || l.distance(n.u[:l.states], guess[:l.states]) > 10*length || n.signs.offAxes && length > 1e-6 {
			continue
		}
		shift := cmplx.Abs(n.multipliers[cmplxs.NearestIdx(n.multipliers, 1)] - 1)
		switch {
		case !(shift*length > negligible*n.amplification()) || l.leastPeriod(n.image, length/100) < l.period:
		case shift < slight:
			return n
		case shift < tolerable && length < sameRoot:
			start = n
		}
	}
	return start
}
