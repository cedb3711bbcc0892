package bifurcation

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/kronecker"
)

const (
	// mostBranches bounds one scan, for maps that have cycles without end.
	mostBranches = 600

	// Searches run between these positions, which are uneven so as to miss round values.
	nearStart, nearEnd = 0.000713, 0.999104
)

// Along returns, by value, the bifurcations that the cycles of a period meet
// along an axis, and notes for the user. It follows every branch that it finds,
// those that cross them, and the doubled cycles up to maxPeriod.
func Along(ctx context.Context, m Map, axis Axis, period, maxPeriod int) ([]Bifurcation, []string, error) {
	s := &scan{family: newFamily(ctx, m, axis), maxPeriod: maxPeriod}
	s.seedBySearch(period, 17, 32*min(period, 8)*min(s.states, 4))
	// A cascade may have begun outside the axis.
	for doubled := 2 * period; doubled <= maxPeriod; doubled *= 2 {
		s.seedAttractor(nearStart, doubled)
		s.seedAttractor(nearEnd, doubled)
	}
	s.run()
	return s.bifurcations(), s.notes, ctx.Err()
}

// OfAttractors is like Along, but follows only the seeds' cycles and those they
// lead to, and only while they are stable.
func OfAttractors(ctx context.Context, m Map, axis Axis, seeds []Seed, maxPeriod int) ([]Bifurcation, error) {
	s := &scan{family: newFamily(ctx, m, axis), maxPeriod: maxPeriod, stableFrom: 1}
	for _, seed := range seeds {
		s.seedAt(s.fromUnits(seed.State), axis.Fraction(seed.At[0]), seed.Period)
	}
	s.run()
	return slices.DeleteFunc(s.bifurcations(), func(b Bifurcation) bool { return !b.Attracting }), ctx.Err()
}

// scan follows the branches of a family with one free axis.
type scan struct {
	*family
	maxPeriod  int
	stableFrom int  // cycles of this period or more are followed only while stable; 0 for none
	quiet      bool // leave out the note on a branch that stalls

	waiting  []*node
	branches []trail
	found    []*node
}

// seedBySearch searches for cycles at some places along the axis.
func (s *scan) seedBySearch(period, places, starts int) {
	for k := range places {
		position := nearStart + (nearEnd-nearStart)*float64(k)/float64(places-1)
		for _, r := range s.holding(0, position).search(period, starts, k*starts) {
			if r.isolated {
				s.seed(r.image, position)
			}
		}
		// With the axis free, Newton's method also reaches cycles that exist only between the places.
		for i, u := range s.holding(0, position).starts(s.affordable(starts*500/period, 2, starts/4), k*starts) {
			if s.exhausted() {
				return
			}
			im := s.newton(append(u, position+(kronecker.Point(i, 1)[0]-0.5)/float64(places-1)), period)
			if im != nil && s.remoteness(im.members[0]) <= nearBox && math.Abs(im.members[0][s.states]-0.5) < nearEnd-0.5 {
				s.seedAt(im.members[0][:s.states], im.members[0][s.states], period)
			}
		}
	}
}

// seedAttractor queues the cycles of a period that a few starts settle on.
func (s *scan) seedAttractor(position float64, period int) {
	one := s.holding(0, position)
	for k := range 6 {
		x := one.start()
		if k > 0 {
			x = one.load(one.inBox(kronecker.Point(k, s.states)))
		}
		late := one.attractor(x, s.affordable(2_000_000, 4*period, 1000+4*period))
		if late == nil {
			continue
		}
		u := s.fromUnits(late[len(late)-1])
		if im := one.newton(u, period); im != nil && one.report(im).attracts() {
			s.seedAt(im.members[0], position, period)
		}
	}
}

// seedAt queues the cycle near the states u, if it has the given least period.
func (s *scan) seedAt(u []float64, position float64, period int) {
	one := s.holding(0, position)
	if im := one.newton(u, period); im != nil && one.leastPeriod(im, samePoint) == period &&
		(!im.nearlySingular() || one.isolated(im, nil)) {
		s.seed(im, position)
	}
}

// seed queues a cycle of the map at one position.
func (s *scan) seed(im *image, position float64) {
	_, path, _ := s.holding(0, position).lessStableSide(im)
	if !finite(largest(im.jacobian.data)) {
		s.note("The map has no derivative at a cycle of period %d, which is not followed.", len(im.members))
		return
	}
	l := locus{family: s.family, period: len(im.members), path: path}
	s.queue(l.nodeThrough(append(slices.Clone(im.members[0]), position)))
}

func (s *scan) queue(n *node) {
	if n != nil && !n.signs.offPath && !n.signs.offAxes && s.wanted(n) {
		s.waiting = append(s.waiting, n)
	}
}

func (s *scan) wanted(n *node) bool {
	return s.stableFrom == 0 || n.period < s.stableFrom || n.signs.all == 0
}

// run follows each waiting node that lies on no branch yet.
func (s *scan) run() {
	for len(s.waiting) > 0 && !s.exhausted() {
		start := s.waiting[0]
		s.waiting = s.waiting[1:]
		if slices.ContainsFunc(s.branches, func(t trail) bool { return t.covers(start) }) {
			continue
		}
		if len(s.branches) == mostBranches {
			s.note("The search stopped after %d branches, so the list may be incomplete.", mostBranches)
			return
		}
		s.branches = append(s.branches, followBothWays(start, s.meet, s.stalled))
	}
}

func (s *scan) stalled(last *node) {
	atEnd := math.Abs(last.u[s.states]-0.5) > 0.5-sameRoot
	shrunk := s.leastPeriod(last.image, 10*sameRoot) < last.period
	atPole := !(cmplx.Abs(last.multipliers[0]) < math.Sqrt(steepest))
	if !s.stalledAtBorder(last) && !s.quiet && !atEnd && !shrunk && !atPole {
		s.note("A branch of period %d could not be followed past %s. The map may be undefined or not smooth there.",
			last.period, s.place(last.u))
	}
}

// meet finds out what happens to a branch between two close nodes.
func (s *scan) meet(before, after *node) *node {
	from, to := before.signs, after.signs
	turned := from.rising != to.rising
	var crossing complex128 // a multiplier that crosses with its conjugate or its double
	if from.all != to.all && from.above == to.above && from.below == to.below {
		crossing = after.multipliers[max(from.all, to.all)-1]
		if from.all > to.all {
			crossing = before.multipliers[from.all-1]
		}
	}
	if turned || from.above != to.above || isReal(crossing) && real(crossing) > 0 {
		if s.shrinks(before) {
			return nil
		}
		s.meetUnitMultiplier(before, turned, repeats(before, after, 1))
	}
	l := before.locus
	if from.below != to.below || isReal(crossing) && real(crossing) < 0 {
		l.kind, l.repeats = Flip, repeats(before, after, -1)
		s.record(l.pinpoint(before, true))
	}
	if !isReal(crossing) {
		l.kind, l.pairSum = NeimarkSacker, 2*real(crossing)
		s.record(l.pinpoint(before, true))
	}
	if to.offPath {
		after = s.crossBorder(before, after)
	}
	if after == nil || after.signs.offAxes || !s.wanted(after) {
		return nil
	}
	return after
}

// repeats returns how many more than one multiplier cross a value between two close nodes.
func repeats(before, after *node, value complex128) int {
	count := 0
	for _, mu := range before.multipliers {
		if cmplx.Abs(mu-value) < nearCritical {
			count++
		}
	}
	change := after.signs.all - before.signs.all
	return max(0, min(count, max(change, -change))-1)
}

// pinpoint solves l's equations from a node that bisection left near their
// solution. If that fails, the node itself may do. Otherwise it returns nil.
func (l locus) pinpoint(near *node, mayDo bool) *node {
	rough := l.nodeAt(near.u, near.image)
	n := rough.nodeNear(near.u, nil)
	if n == nil || l.distance(n.u, near.u) > nearBranching {
		if n = rough; !mayDo || !(largest(rough.conditions(rough.image)) <= nearCritical) {
			return nil
		}
	}
	if l.kind == NeimarkSacker && math.Abs(n.pairSum) > 2-onCircle {
		return nil
	}
	return n
}

// shrinks reports whether a branch has run into a cycle of a shorter period, as
// a doubled cycle does at its flip, which it then records.
func (s *scan) shrinks(n *node) bool {
	period := s.leastPeriod(n.image, nearBranching)
	if period == n.period {
		return false
	}
	one := s.holding(0, n.u[s.states])
	im := one.newton(n.u[:s.states], period)
	if im == nil {
		// The shorter cycle is itself degenerate here.
		return s.leastPeriod(n.image, sameRoot) == period
	}
	resonant := slices.ContainsFunc(im.monodromy(0).eigenvalues(), func(mu complex128) bool {
		return cmplx.Abs(cmplx.Pow(mu, complex(float64(n.period/period), 0))-1) < nearBranching
	})
	if resonant && 2*period == n.period {
		l := locus{family: s.family, period: period, path: n.path[:len(n.path)/2]}
		u := append(slices.Clone(im.members[0]), n.u[s.states])
		short := l.nodeAt(u, l.iterate(u, period, l.path))
		l.kind = Flip
		s.record(l.pinpoint(short, false))
	}
	return resonant
}

// meetUnitMultiplier tells a fold from a point where two branches cross.
func (s *scan) meetUnitMultiplier(near *node, turned bool, repeats int) {
	l := near.locus
	l.kind, l.repeats = Transcritical, repeats
	var crossing *node
	if repeats == 0 || !turned {
		crossing = l.pinpoint(near, repeats > 0)
	}
	if crossing != nil {
		one := s.holding(0, crossing.u[s.states])
		crossing.upright = !one.isolated(one.iterate(crossing.u[:s.states], l.period, l.path), l.path)
		if crossing.upright && (repeats > 0 || math.Abs(crossing.u[s.states]-0.5) > 0.5-sameRoot) {
			return // the map itself degenerates, as one with a step size of 0 does
		}
		if !crossing.upright && crossing.quadratic() == 0 {
			crossing.kind = Pitchfork
		}
		s.record(crossing)
		if !turned || crossing.kind == Pitchfork || crossing.upright {
			return
		}
	}
	l.kind = Fold
	if fold := l.pinpoint(near, turned); fold != nil && (crossing == nil || s.distance(fold.u, crossing.u) > 10*samePoint) {
		s.record(fold)
	}
}

// record keeps a bifurcation if it is new, and queues the branches that leave it.
func (s *scan) record(n *node) {
	if n == nil || n.kind != BorderCollision && n.crossed() >= 0 || math.Abs(n.u[s.states]-0.5) > 0.5+bracketWidth {
		return
	}
	if s.leastPeriod(n.image, samePoint) < n.period || slices.ContainsFunc(s.found, func(known *node) bool {
		return known.kind == n.kind && known.period == n.period &&
			math.Abs(known.u[s.states]-n.u[s.states]) <= samePoint && s.onCycle(n.u, known.image, sameRoot)
	}) {
		return
	}
	s.found = append(s.found, n)
	s.switchBranches(n)
}

func (s *scan) bifurcations() []Bifurcation {
	var all []Bifurcation
	for _, n := range s.found {
		all = append(all, n.bifurcation())
	}
	slices.SortStableFunc(all, func(a, b Bifurcation) int {
		return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Period, b.Period))
	})
	return all
}
