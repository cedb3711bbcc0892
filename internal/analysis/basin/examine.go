package basin

import (
	"context"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

const (
	// samplePoints is the size of an attractor's sample.
	samplePoints = 4096
	// An orbit has settled if settledShare of its later points lie on its earlier ones.
	settledShare = 0.9

	// A seed is followed in so many copies, each moved by a relative nudge, which
	// takes it off an invariant line that does not attract.
	copies, nudge = 16, 1e-9

	// An exponent counts as 0 if it stretches by less than e^zeroGrowth over all
	// the measured steps, which shear alone can do.
	zeroGrowth = 10
)

// samplings each give 2·samplePoints. The later ones serve a torus that drifts
// slowly round a near resonance, and chaos that seldom changes sides.
var samplings = []sampling{
	{bursts: 8, steps: 4096, sparseness: 4},
	{bursts: 1024, steps: 32, sparseness: 4, gap: 1024},
}

// lookSteps are the steps of the stretch by which an orbit is placed on a cloud.
// They are irregular, and meet every residue modulo 2, 3, 4, 5 and 8.
var lookSteps = []int{0, 3, 5, 10, 12, 17, 22, 23, 29, 34, 36, 43, 47, 54, 57, 63}

// examine follows the orbit of seed at length. It returns the attractor that
// the orbit settles on, or nil if it is a transient, does not settle, or lies
// in a continuum. It notes the last in s.
func (s *search) examine(ctx context.Context, seed []float64) (*Attractor, error) {
	r, err := s.host.long.solve(ctx, copies, columnsOf(s.nudged(seed)))
	if err != nil {
		return nil, err
	}
	var stayed []int
	var votes [orbit.ClassCount]int
	for k, class := range r.Class {
		if aperiodic(class, r.Period[k]) {
			stayed = append(stayed, k)
			votes[class]++
		}
	}
	// One copy may fall on to a repeller by rounding. More show a chaotic transient.
	if len(stayed) < copies-1 {
		s.continuum = s.continuum || slices.Contains(r.Class, orbit.Neutral)
		return nil, nil
	}
	votes[orbit.Unresolved] = 0
	leader := slices.MaxFunc(stayed, func(a, b int) int { return votes[r.Class[a]] - votes[r.Class[b]] })

	// One orbit makes the sample, as the copies need not have found one attractor.
	a, err := s.settle(ctx, r, leader)
	if err != nil {
		return nil, err
	}
	if a == nil {
		s.continuum = s.continuum || preservesVolume(attractorOf(r, leader, nil).Lyapunov)
		return nil, nil
	}
	if err := s.averageExponents(ctx, a, r, stayed); err != nil {
		return nil, err
	}
	if isolated, err := s.isolated(ctx, a); err != nil || !isolated {
		s.continuum = s.continuum || a.Class != unresolved
		return nil, err
	}
	return a, nil
}

// aperiodic reports whether an orbit is bounded, and on no cycle that the method found.
func aperiodic(class orbit.Class, period int32) bool { return class.Bounded() && period == 0 }

// nudged returns the copies of seed. No state changes its sign, or turns negative from 0.
func (s *search) nudged(seed []float64) [][]float64 {
	random := newRandom()
	all := newPoints(copies, len(seed))
	for _, x := range all {
		for i, value := range seed {
			size := max(math.Abs(value), flatWidth*s.Scale[i]) * nudge * random.Float64()
			if value < 0 {
				size = -size
			}
			x[i] = value + float64(size)
		}
	}
	return all
}

// settle samples orbit k of r. It returns nil if the orbit keeps finding new ground.
func (s *search) settle(ctx context.Context, r *orbit.Results, k int) (*Attractor, error) {
	point := row(r.State, k)
	for _, how := range samplings {
		samples, err := s.host.sample(ctx, [][]float64{point}, how)
		if err != nil || samples[0] == nil {
			return nil, err
		}
		early, late := samples[0][:samplePoints], samples[0][samplePoints:]
		if s.agree(early, late, comparedPoints) >= settledShare {
			return attractorOf(r, k, late), nil
		}
		point = late[len(late)-1]
	}
	return nil, nil
}

// averageExponents gives a the mean exponents of those orbits of r that run on it.
func (s *search) averageExponents(ctx context.Context, a *Attractor, r *orbit.Results, orbits []int) error {
	sums, n := make([]Float, len(a.Lyapunov)), Float(0)
	err := s.host.visit(ctx, rows(r.State, orbits), 0, lookSteps, func(k int, stretch [][]float64) {
		if a.region(s.space).holds(stretch) {
			for i := range sums {
				sums[i] += Float(r.Lyapunov[i][orbits[k]])
			}
			n++
		}
	})
	for i := 0; n > 0 && i < len(sums); i++ {
		a.Lyapunov[i] = sums[i] / n
	}
	return err
}

// zeroExponents counts the exponents, measured over so many forcing cycles, that
// cannot be told from 0, and reports whether their sum is such.
func (s *search) zeroExponents(exponents []Float, cycles int) (zeros int, sumIsZero bool) {
	limit := zeroGrowth / float64(cycles*s.host.problem.System.ForcingPeriod())
	sum := 0.0
	for _, exponent := range exponents {
		if math.Abs(float64(exponent)) <= limit {
			zeros++
		}
		sum += float64(exponent)
	}
	return zeros, math.Abs(sum) <= limit
}

// preservesVolume reports whether the exponents sum to 0 but for rounding.
func preservesVolume(exponents []Float) bool {
	sum := Float(0)
	for _, exponent := range exponents {
		sum += exponent
	}
	return len(exponents) > 1 && math.Abs(float64(sum)) < 1e-9
}

// isolated reports whether a attracts what lies beside it, as a member of a
// continuum of invariant sets does not. Only a zero exponent, or a zero sum of
// them, can hide such a family; then starts off the set must come back to it.
func (s *search) isolated(ctx context.Context, a *Attractor) (bool, error) {
	const (
		probes, enough = 64, 16
		offReaches     = 3   // this far away, a start is surely not on the set
		returning      = 0.6 // in a continuum, only those displaced along the set return
	)
	zeros, sumIsZero := s.zeroExponents(a.Lyapunov, s.host.longBudget.Steps)
	alongTorus := a.Class == quasiperiodic && zeros == 1 && !s.continuum
	if zeros == 0 && !sumIsZero || alongTorus {
		return true, nil
	}
	region, random, fillsSpace := a.region(s.space), newRandom(), true
	for _, size := range []float64{1. / 32, 1. / 8, 1. / 2} {
		reach := s.widths(a.Points)
		for i := range reach {
			reach[i] *= size
		}
		var off [][]float64
		for _, x := range spread(a.Points, probes) {
			if start := displace(x, reach, random); !region.near(start, offReaches) {
				off = append(off, start)
			}
		}
		if len(off) < enough {
			continue
		}
		fillsSpace = false
		back := 0
		err := s.host.visit(ctx, off, s.host.longBudget.Transient, lookSteps, func(_ int, stretch [][]float64) {
			if region.holds(stretch) {
				back++
			}
		})
		if err != nil || float64(back) >= returning*float64(len(off)) {
			return err == nil, err
		}
	}
	return fillsSpace && !preservesVolume(a.Lyapunov), nil
}

// widths returns how far points spread in each state, but at least a hundredth of its scale.
func (s *space) widths(points [][]float64) []float64 {
	widths := make([]float64, s.states())
	for i := range widths {
		widths[i] = max(s.extent(points, i), 0.01*s.Scale[i])
	}
	return widths
}
