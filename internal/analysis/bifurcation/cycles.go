package bifurcation

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dynatlas/dynatlas/internal/analysis/kronecker"
)

// Cycles returns the cycles of least period period that Newton's method finds
// from many starts in and around the states' ranges, by their first points, and
// notes for the user. No search of this kind can promise to find every cycle.
func Cycles(ctx context.Context, m Map, period int) ([]Cycle, []string, error) {
	f := newFamily(ctx, m)
	var cycles []Cycle
	for _, r := range f.search(period, 300*min(period, 16)*min(f.states, 4), 0) {
		cycle := f.describe(r.image)
		cycle.Feasible = m.feasible(cycle.Points)
		if !r.isolated {
			cycle.Kind = "non-isolated"
		}
		cycles = append(cycles, cycle)
	}
	slices.SortFunc(cycles, func(a, b Cycle) int { return comparePoints(a.Point, b.Point, f.scale) })
	return cycles, f.notes, ctx.Err()
}

// root is a cycle of a family with no free axes.
type root struct {
	*image
	isolated bool
}

// search returns the cycles of a least period that it reaches from about count
// starts, the first of which is number offset of their sequence. Of cycles that
// are not isolated it returns one.
func (f *family) search(period, count, offset int) []root {
	// Bounds for maps, such as x + sin x, that have cycles without end.
	const plenty, most = 24, 2000
	count = f.affordable(count*4000/period, 8, count)
	var roots []root
	continuum := false
	for _, start := range f.starts(count, offset) {
		if f.exhausted() {
			break
		}
		im := f.newton(start, period)
		if im == nil {
			continue
		}
		singular, tolerance := im.nearlySingular(), samePoint
		if singular {
			tolerance = sameRoot
		}
		if f.leastPeriod(im, tolerance) < period ||
			slices.ContainsFunc(roots, func(r root) bool { return f.onCycle(im.members[0], r.image, tolerance) }) {
			continue
		}
		isolated := !singular || f.isolated(im, nil)
		if !isolated {
			// Far away, a map may differ from the identity by less than rounding.
			if continuum || f.remoteness(im.members[0]) > nearBox {
				continue
			}
			continuum = true
			f.note("The cycles of period %d are not all isolated: some fill a line or a surface. "+
				"They have a multiplier of 1, and are not followed along an axis.", period)
		}
		if roots = append(roots, root{im, isolated}); len(roots) == most {
			f.note("The search stopped after %d cycles.", most)
			break
		}
	}
	if found := len(roots); found > plenty {
		roots = slices.DeleteFunc(roots, func(r root) bool { return f.remoteness(r.members[0]) > nearBox })
		if len(roots) < found {
			f.note("There are many cycles, and those far outside the states' ranges are left out.")
		}
	}
	return roots
}

// starts returns points on the attractor, in the box, around it and far from it.
// Some have states at or near 0, where populations have their boundary equilibria.
func (f *family) starts(count, offset int) [][]float64 {
	start := f.start()
	points := [][]float64{f.fromUnits(start), make([]float64, f.states)}
	late := f.attractor(start, f.affordable(1_000_000, 4, count/2+200))
	for _, x := range late[max(0, len(late)-count/4):] {
		if u := f.fromUnits(x); f.distance(u, points[len(points)-1]) > samePoint {
			points = append(points, u)
		}
	}
	for k := range count {
		fractions := kronecker.Point(offset+k, f.states)
		width := [...]float64{1, 1, 1, 3, 1, 3, 1, 20}[k%8]
		for i := range fractions {
			fractions[i] = 0.5 + width*(fractions[i]-0.5)
		}
		u := f.inBox(fractions)
		for i, chance := range kronecker.Point(7919*(offset+k), f.states) {
			switch {
			case k%8 == 2 && chance < 0.5 && f.states > 1:
				u[i] = 0
			case k%8 == 4:
				u[i] *= math.Pow(1e-5, chance*chance)
			}
		}
		points = append(points, u)
	}
	return points
}

// newton returns the fixed point of an iterate that Newton's method reaches
// from u, or nil. A little damping lets it land on a line of fixed points, which
// is what they form if f has a free axis.
func (f *family) newton(u []float64, period int) *image {
	// Only a multiple root, where the residual is small long before, needs them all.
	const iterations, patience = 60, 20
	const damping, converged = 1e-8, 1e-13 // the square root of rounding; some hundred roundings
	n := f.states
	var step []float64
	for k := range iterations {
		im := f.iterate(u, period, nil)
		residual := largest(im.gap)
		if k >= patience && !(residual < sameRoot) {
			return nil
		}
		if !finite(residual) {
			if step == nil {
				return nil
			}
			step = times(0.5, step) // back towards where the map was defined
			u = moved(u, 1, step)
			continue
		}
		system := im.gapJacobian(len(u))
		for i, d := range system.data {
			if !finite(d) {
				system.data[i] = 1 / damping // as sqrt has at 0
			}
		}
		for i := range u {
			system.row(n + i)[i] = damping
		}
		if step = system.solve(padded(im.gap, system.rows)); step == nil {
			return nil
		}
		size, length := max(1, largest(u)), largest(step)
		if residual <= roundoff*size || length <= converged*size && residual <= converged*im.amplification() {
			return f.sharpen(im, moved(u, -1, step))
		}
		step = times(min(1, size/length), step)
		if u = moved(u, -1, step); f.remoteness(u) > reach {
			return nil
		}
	}
	return nil
}

// sharpen returns the image of u, the last point of Newton's method, if that is
// no worse than im. States that are 0 but for rounding become 0.
func (f *family) sharpen(im *image, u []float64) *image {
	rounding := 10 * negligible
	if im.nearlySingular() {
		rounding = sameRoot / 10
	}
	for i := range f.states {
		if !slices.ContainsFunc(im.members, func(m []float64) bool { return math.Abs(m[i]) > rounding }) {
			u[i] = 0
		}
	}
	if last := f.iterate(u, len(im.members), nil); largest(last.gap) <= max(largest(im.gap), roundoff*largest(u)) {
		return last
	}
	return im
}

// nearlySingular reports whether a multiplier is close to 1.
func (im *image) nearlySingular() bool {
	multipliers := im.monodromy(0).eigenvalues()
	return cmplx.Abs(multipliers[cmplxs.NearestIdx(multipliers, 1)]-1) < sameRoot
}

// isolated reports whether a cycle with a multiplier of 1 has no others beside
// it along that multiplier's eigenvector. f has no free axes.
func (f *family) isolated(im *image, path itinerary) bool {
	const probe, singular = 0.01, 1e-8 // far beyond sameRoot; the accuracy of a double root
	vectors, values := im.monodromy(1).weakest()
	if vectors == nil || values[0] > singular*im.amplification() {
		return true
	}
	period := len(im.members)
	for _, side := range []float64{probe, -probe} {
		u := moved(im.members[0], side, vectors[0])
		if largest(f.iterate(u, period, path).gap) < 2.5*roundoff {
			return false
		}
		if other := f.newton(u, period); other != nil && other.nearlySingular() && f.distance(other.members[0], u) < probe/2 {
			return false
		}
	}
	return true
}

// leastPeriod returns the least divisor of a cycle's length after which all its
// points return to within a tolerance.
func (f *family) leastPeriod(im *image, tolerance float64) int {
	period := len(im.members)
	for d := 1; d <= period/2; d++ {
		returns := period%d == 0
		for k := 0; returns && k < period; k++ {
			returns = f.distance(im.members[k], im.members[(k+d)%period]) <= tolerance
		}
		if returns {
			return d
		}
	}
	return period
}

// onCycle reports whether u is one of a cycle's points.
func (f *family) onCycle(u []float64, im *image, tolerance float64) bool {
	return slices.ContainsFunc(im.members, func(m []float64) bool {
		return (f.turn[0] >= 0 || math.Abs(m[0]-u[0]) <= tolerance) && f.distance(m, u) <= tolerance
	})
}

// comparePoints orders points by their first state that differs by more than rounding.
func comparePoints(a, b, scale []float64) int {
	for i := range scale {
		if d := (a[i] - b[i]) / scale[i]; math.Abs(d) > 1e-10 { // as accurate as an ill-conditioned cycle is
			return int(math.Copysign(1, d))
		}
	}
	return 0
}

// firstMember returns the index of the point that stands for a cycle.
func (f *family) firstMember(im *image) int {
	first, ones := 0, slices.Repeat([]float64{1}, f.states)
	for k, member := range im.members {
		if comparePoints(member, im.members[first], ones) < 0 {
			first = k
		}
	}
	return first
}

// describe returns a cycle of the map as it is, with no itinerary imposed.
func (f *family) describe(im *image) Cycle {
	im, _, onBorder := f.lessStableSide(im)
	cycle := f.report(im)
	if onBorder {
		cycle.Kind = "on a border"
	}
	return cycle
}

// report returns a cycle in the model's units.
func (f *family) report(im *image) Cycle {
	var cycle Cycle
	first, period := f.firstMember(im), len(im.members)
	for k := range period {
		point := floats.MulTo(make([]float64, f.states), im.members[(first+k)%period][:f.states], f.scale)
		for i := range point {
			size := math.Abs(point[i])
			if f.turn[i] >= 0 {
				size = min(size, f.values[f.turn[i]]-size)
			}
			// Tiny values are real where a population crashes between outbreaks.
			rounding := period == 1 || f.turn[i] >= 0 || point[i] <= 0
			if rounding && size < negligible*f.scale[i] {
				point[i] = 0
			}
		}
		cycle.Points = append(cycle.Points, point)
	}
	cycle.Point, cycle.Period, cycle.Multipliers = cycle.Points[0], period, im.monodromy(0).eigenvalues()
	own := f.states - len(f.totals)
	cycle.Kind = kind(cycle.Multipliers[:own])
	cycle.Stable = cmplx.Abs(cycle.Multipliers[0]) < 1-onCircle
	if f.totals != nil {
		cycle.KindAtTotals, cycle.Kind, cycle.Stable = cycle.Kind, "non-hyperbolic", false
		for i := own; i < f.states; i++ {
			cycle.Multipliers[i] = 1
		}
		sortByModulus(cycle.Multipliers)
	}
	return cycle
}

// kind names the type of a cycle from its multipliers.
func kind(multipliers []complex128) string {
	outside, shape := 0, "node"
	for _, mu := range multipliers {
		switch size := cmplx.Abs(mu); {
		case math.IsNaN(size):
			return "not differentiable"
		case math.Abs(size-1) <= onCircle:
			return "non-hyperbolic"
		case size > 1:
			outside++
		}
		if !isReal(mu) {
			shape = "focus"
		}
	}
	switch {
	case outside == 0:
		return "stable " + shape
	case outside == len(multipliers):
		return "unstable " + shape
	case shape == "focus":
		return "saddle-focus"
	}
	return "saddle"
}

// isReal allows for the imaginary part that rounding gives a double multiplier.
func isReal(mu complex128) bool { return math.Abs(imag(mu)) <= onCircle }
