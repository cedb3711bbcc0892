package basin

import (
	"context"
	"maps"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// mostSeeds is the number of a search's stray orbits that are followed further.
const mostSeeds = 512

// search places solved orbits on attractors, and finds those that are new. Its
// labels count from 1: first the members of known, then those of found.
type search struct {
	*space
	host         *host
	known, found *set

	patience  int  // fruitless examinations that may still be made
	continuum bool // there are bounded orbits that nothing attracts
}

func newSearch(h *host, known *set, patience int, continuum bool) *search {
	return &search{known.space, h, known, newSet(known.space, searchCapacity), patience, continuum}
}

// attractor returns the attractor of a label other than 0.
func (s *search) attractor(label int32) *Attractor {
	if index := int(label) - 1; index < len(s.known.members) {
		return s.known.members[index]
	}
	return s.found.members[int(label)-1-len(s.known.members)]
}

// label returns the label of the member that find picks, of known or else of found.
func (s *search) label(find func(*set) int) int32 {
	if member := find(s.known); member != none {
		return int32(1 + member)
	}
	return s.foundLabel(find(s.found))
}

func (s *search) foundLabel(member int) int32 {
	if member == none {
		return 0
	}
	return int32(1 + len(s.known.members) + member)
}

// place returns the label of each orbit of r, or 0. Further steps go into
// finding attractors, never into an orbit's own label.
func (s *search) place(ctx context.Context, r *orbit.Results) ([]int32, error) {
	s.continuum = s.continuum || slices.Contains(r.Class, orbit.Neutral)
	labels := make([]int32, len(r.Class))
	if err := s.placeCycles(ctx, r, labels); err != nil {
		return nil, err
	}
	strays, err := s.placeStretches(ctx, r, aperiodicOrbits(r), labels)
	if err != nil {
		return nil, err
	}
	for len(strays) > 0 {
		// Past mostSeeds, a rare attractor shows only once the common ones are known.
		if err := s.discover(ctx, r, strays); err != nil {
			return nil, err
		}
		before := len(strays)
		if strays, err = s.placeStretches(ctx, r, strays, labels); err != nil {
			return nil, err
		}
		if before <= mostSeeds || len(strays) == before {
			break
		}
	}
	return labels, nil
}

func aperiodicOrbits(r *orbit.Results) []int {
	var orbits []int
	for k, class := range r.Class {
		if aperiodic(class, r.Period[k]) {
			orbits = append(orbits, k)
		}
	}
	return orbits
}

// eachCycle calls each with the points of those of the orbits that are on a
// certified cycle. The points are overwritten once it returns.
func (s *search) eachCycle(ctx context.Context, r *orbit.Results, orbits []int, each func(k int, points [][]float64)) error {
	byPeriod := map[int][]int{}
	for _, k := range orbits {
		if period := int(r.Period[k]); r.Class[k] == orbit.Periodic && period > 0 {
			byPeriod[period] = append(byPeriod[period], k)
		}
	}
	for _, period := range slices.Sorted(maps.Keys(byPeriod)) {
		group := byPeriod[period]
		err := s.host.visit(ctx, rows(r.State, group), 0, count(period), func(j int, points [][]float64) {
			each(group[j], points)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *search) cycleLabel(points [][]float64) int32 {
	return s.label(func(t *set) int { return t.findCycle(points) })
}

// placeCycles labels the certified cycles of r, and adds the new ones to found.
func (s *search) placeCycles(ctx context.Context, r *orbit.Results, labels []int32) error {
	waiting := count(len(labels))
	for batch := 64; len(waiting) > 0; batch *= 4 {
		var strangers []int
		err := s.eachCycle(ctx, r, waiting, func(k int, points [][]float64) {
			if labels[k] = s.cycleLabel(points); labels[k] == 0 {
				strangers = append(strangers, k)
			}
		})
		if err != nil || len(strangers) == 0 || s.found.full {
			return err
		}
		batch = min(batch, len(strangers))
		if err := s.addCycles(ctx, r, strangers[:batch], labels); err != nil {
			return err
		}
		waiting = strangers[batch:]
	}
	return nil
}

// addCycles labels cycles that match no attractor. Each is first solved afresh
// from its own point, as Newton's tolerance is relative to an orbit's peak,
// which a wild transient inflates, and as r may be of fp32.
func (s *search) addCycles(ctx context.Context, r *orbit.Results, orbits []int, labels []int32) error {
	polished, err := s.host.solve(ctx, rows(r.State, orbits))
	if err != nil {
		return err
	}
	add := func(from *orbit.Results, k int, points [][]float64) int32 {
		if label := s.cycleLabel(points); label != 0 || !finite(points[len(points)-1]) {
			return label
		}
		a := attractorOf(from, k, clonePoints(points))
		first := a.lowest()
		a.Points = slices.Concat(a.Points[first:], a.Points[:first])
		return s.foundLabel(s.found.add(a))
	}
	err = s.eachCycle(ctx, polished, count(len(orbits)), func(j int, points [][]float64) {
		labels[orbits[j]] = add(polished, j, points)
	})
	if err != nil {
		return err
	}
	// From a state of ±1e-30 the method may fail, or break a constraint.
	var rough []int
	for j, k := range orbits {
		if labels[k] == 0 && (polished.Period[j] == 0 || polished.Class[j] != orbit.Periodic) && !s.host.single {
			rough = append(rough, k)
		}
	}
	return s.eachCycle(ctx, r, rough, func(k int, points [][]float64) { labels[k] = add(r, k, points) })
}

// placeStretches labels those of the orbits that run on a sampled attractor,
// and returns the others.
func (s *search) placeStretches(ctx context.Context, r *orbit.Results, orbits []int, labels []int32) (strays []int, err error) {
	if len(s.known.samples)+len(s.found.samples) == 0 {
		return orbits, nil
	}
	err = s.host.visit(ctx, rows(r.State, orbits), 0, lookSteps, func(j int, stretch [][]float64) {
		k := orbits[j]
		// An orbit that the method finds regular is not on plainly chaotic ground.
		regular := r.Class[k] == orbit.Periodic || r.Class[k] == orbit.Quasiperiodic
		accept := func(a *Attractor) bool {
			growth := float64(a.Lyapunov[0]) * float64(s.host.problem.Budget.Steps)
			return !regular || growth < 4*zeroGrowth
		}
		if labels[k] = s.label(func(t *set) int { return t.findStretch(stretch, accept) }); labels[k] == 0 {
			strays = append(strays, k)
		}
	})
	return strays, err
}

// unattracted reports whether orbit k of r belongs to a continuum that has been met.
func (s *search) unattracted(r *orbit.Results, k int) bool {
	if !s.continuum {
		return false
	}
	zeros, sumIsZero := s.zeroExponents(attractorOf(r, k, nil).Lyapunov, s.host.problem.Budget.Steps)
	return zeros > 0 || sumIsZero
}

// discover adds to found the attractors that the stray orbits of r lead to.
func (s *search) discover(ctx context.Context, r *orbit.Results, strays []int) error {
	if s.patience == 0 {
		return nil
	}
	strays = slices.DeleteFunc(slices.Clone(strays), func(k int) bool { return s.unattracted(r, k) })
	// Most strays are only slow. Plain steps bring those home, and spare the patience.
	seeds, err := s.host.advance(ctx, rows(r.State, spread(strays, mostSeeds)), s.host.longBudget.Transient)
	seeds = slices.DeleteFunc(seeds, func(x []float64) bool { return x == nil })
	if err != nil || len(seeds) == 0 {
		return err
	}
	ripe, err := s.host.solve(ctx, seeds)
	if err != nil {
		return err
	}
	labels := make([]int32, len(seeds))
	if err := s.placeCycles(ctx, ripe, labels); err != nil {
		return err
	}
	waiting, err := s.placeStretches(ctx, ripe, aperiodicOrbits(ripe), labels)
	for ; err == nil && len(waiting) > 0 && s.patience > 0; waiting = waiting[min(1, len(waiting)):] {
		if s.unattracted(ripe, waiting[0]) {
			continue
		}
		var a *Attractor
		if a, err = s.examine(ctx, row(ripe.State, waiting[0])); err != nil {
			break
		}
		before := len(s.found.members)
		if a != nil && !s.isKnown(a) && s.found.add(a) != none {
			var rest []int
			rest, err = s.placeStretches(ctx, ripe, waiting[1:], labels)
			waiting = append(waiting[:1], rest...)
		}
		if len(s.found.members) == before {
			s.patience--
		}
	}
	return err
}

// isKnown reports whether a adds nothing to an attractor of known, or may not.
func (s *search) isKnown(a *Attractor) bool {
	return slices.ContainsFunc(s.known.samples, func(member int) bool {
		relation := s.relate(a, s.known.members[member], comparedPoints)
		return relation == within || relation == doubtful
	})
}
