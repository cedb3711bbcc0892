package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A placer says which of a store's attractors an orbit has reached, by plain
// iteration and the nearest stored point. It uses none of the traps or tests of
// package basin.
type placer struct {
	attractors []basin.Basin
	step       *reference.Map
	periods    []float64 // of the angles, else 0
	scales     []float64
	spacings   []float64 // within which nine in ten of a sample's points have a neighbour

	cycleTolerance float64
}

const (
	placedPoints = 33

	// An orbit is on a sampled attractor if its points are within so many
	// spacings of the sample, and that many times nearer than to any other.
	withinSpacings, clearlyNearer = 5, 3

	// A state that does not vary on an attractor is measured against this share of its size.
	flatShare = 1e-3
)

func newPlacer(plan *job.Plan, attractors []basin.Basin, standard Standard) *placer {
	p := &placer{attractors: attractors, step: reference.NewMap(plan.System, plan.Fixed), cycleTolerance: min(1e3*standard.Exponent, 0.01)}
	env := plan.Env()
	for i := range plan.System.States {
		lo, hi, _ := env.Range(syntax.Var{IsState: true, Index: i})
		scale := flatShare * max(math.Abs(lo), math.Abs(hi), math.Abs(env.State[i]))
		for _, a := range attractors {
			for _, point := range a.Points {
				scale = max(scale, math.Abs(point[i]))
			}
		}
		p.periods, p.scales = append(p.periods, env.Period(i)), append(p.scales, max(scale, math.SmallestNonzeroFloat64))
	}
	for _, a := range attractors {
		few := min(4*placedPoints, len(a.Points)/2)
		gaps := append(p.distances(a.Points[:few], a.Points[few:]), 0)
		p.spacings = append(p.spacings, gaps[few*9/10])
	}
	return p
}

func (p *placer) distance(a, b []float64) (largest float64) {
	for i, scale := range p.scales {
		gap := math.Abs(a[i] - b[i])
		if p.periods[i] > 0 {
			gap = math.Abs(math.Remainder(gap, p.periods[i]))
		}
		largest = max(largest, gap/scale)
	}
	return largest
}

// distances returns, in order, how far each of points is from the nearest of set.
func (p *placer) distances(points, set [][]float64) []float64 {
	distances := slices.Repeat([]float64{math.Inf(1)}, len(points))
	for i, point := range points {
		for _, member := range set {
			distances[i] = min(distances[i], p.distance(point, member))
		}
	}
	slices.Sort(distances)
	return distances
}

// place returns the id of the attractor that r has reached, or 0.
func (p *placer) place(r row) int {
	if !r.class().Bounded() || r.period() > 0 && r.class() != orbit.Periodic {
		return 0
	}
	var x []float64
	for _, column := range r.results.State {
		x = append(x, column[r.i])
	}
	points := make([][]float64, min(placedPoints, cmp.Or(r.period(), placedPoints)))
	for k := range points {
		points[k] = slices.Clone(x)
		p.step.Advance(x)
	}
	best, least, second := 0, math.Inf(1), math.Inf(1)
	for i, a := range p.attractors {
		if a.Period != r.period() {
			continue
		}
		distances := p.distances(points, a.Points)
		distance, within := distances[len(points)/2], withinSpacings*p.spacings[i]+p.cycleTolerance
		if a.Period > 0 {
			distance, within = slices.Max(distances), p.cycleTolerance
		}
		if second = min(second, max(least, distance)); distance < least {
			if least, best = distance, 0; distance <= within {
				best = a.ID
			}
		}
	}
	if second < clearlyNearer*least {
		return 0
	}
	return best
}
