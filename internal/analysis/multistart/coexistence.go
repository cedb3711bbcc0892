package multistart

import (
	"context"
	"maps"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A candidate for coexistence is a pixel whose starts seem to reach several
// attractors, not all of them certified cycles. Signatures that differ by chance,
// transients and slow drifts all look like that, so coexistence has to be shown.
type candidate struct {
	*pixel
	params []float64 // the values of the axes that are parameters
	space  *attractor.Space
}

// The orbit of a candidate goes on for so many times its transient and its steps.
const prolongation = 4

var (
	// quickSampling is enough to see that two orbits share an attractor.
	quickSampling = trace.Sampling{Bursts: 1, Steps: 512, Sparseness: 1}
	// thoroughSampling is needed to see that they do not.
	thoroughSampling = trace.Sampling{Bursts: 16, Steps: 256, Sparseness: 4, Gap: 512}
)

func (c *Counter) newCandidate(p *pixel) *candidate {
	t := &candidate{pixel: p}
	values := maps.Clone(c.plan.Fixed)
	for axis, v := range c.plan.Axes {
		if values[v] = p.axes[axis]; !v.IsState {
			t.params = append(t.params, p.axes[axis])
		}
	}
	t.space = &attractor.Space{Scale: c.scales, Period: attractor.Periods(c.plan.System.Resolve(values))}
	return t
}

// start returns the inputs from which the host goes on with o.
func (t *candidate) start(o orbit.Outcome) []float64 {
	return slices.Concat(t.params, trace.Row(o.Of.State, o.Index))
}

// decide leaves each candidate with the groups that are shown to be distinct attractors.
func (c *Counter) decide(ctx context.Context, candidates []*candidate) error {
	open := func() []*candidate {
		return slices.DeleteFunc(slices.Clone(candidates), func(t *candidate) bool { return !t.inDoubt() })
	}
	if err := compareGroups(ctx, c.host, open(), quickSampling, (*candidate).mergeQuickly); err != nil {
		return err
	}
	if err := c.prolong(ctx, open()); err != nil {
		return err
	}
	if err := compareGroups(ctx, c.host, open(), quickSampling, (*candidate).mergeQuickly); err != nil {
		return err
	}
	return compareGroups(ctx, c.host, open(), thoroughSampling, (*candidate).mergeThoroughly)
}

// prolong lets the aperiodic orbits outlive their transients, and groups them afresh.
func (c *Counter) prolong(ctx context.Context, candidates []*candidate) error {
	var starts [][]float64
	var outcomes []*orbit.Outcome
	for _, t := range candidates {
		for k, o := range t.outcomes {
			if o.Aperiodic() {
				starts, outcomes = append(starts, t.start(o)), append(outcomes, &t.outcomes[k])
			}
		}
	}
	if len(starts) == 0 {
		return nil
	}
	r, err := c.host.Within(prolonged(&c.host.Problem)).Solve(ctx, starts)
	if err != nil {
		return err
	}
	for k, o := range outcomes {
		*o = r.At(k)
	}
	for _, t := range candidates {
		c.group(t.pixel)
	}
	return nil
}

// compareGroups calls merge with a sample of each of a candidate's groups, which
// is nil for a cycle and for an orbit that gets lost.
func compareGroups(ctx context.Context, host trace.Tracer, candidates []*candidate, how trace.Sampling, merge func(*candidate, [][][]float64)) error {
	const batchSamples = 256
	for len(candidates) > 0 {
		var starts [][]float64
		taken := 0
		for ; taken < len(candidates) && len(starts) < batchSamples; taken++ {
			for _, g := range candidates[taken].groups {
				if !g.Certified() {
					starts = append(starts, candidates[taken].start(g.Outcome))
				}
			}
		}
		samples, err := host.Sample(ctx, starts, how)
		if err != nil {
			return err
		}
		for _, t := range candidates[:taken] {
			byGroup := make([][][]float64, len(t.groups))
			for k, g := range t.groups {
				if !g.Certified() {
					byGroup[k], samples = samples[0], samples[1:]
				}
			}
			merge(t, byGroup)
		}
		candidates = candidates[taken:]
	}
	return nil
}

// mergeQuickly merges the groups of one class that run on each other's samples.
func (t *candidate) mergeQuickly(samples [][][]float64) {
	const points, most = 32, 0.8 // one attractor shares nearly all points, and two hardly any
	for k := range t.groups {
		var region *attractor.Cloud
		for j := k + 1; j < len(t.groups) && samples[k] != nil; j++ {
			if samples[j] == nil || t.groups[j].Class() != t.groups[k].Class() {
				continue
			}
			if region == nil {
				region = attractor.NewCloud(t.space, samples[k])
			}
			if region.Share(samples[j], points) >= most {
				t.groups[k].starts += t.groups[j].starts
				t.groups[j].starts, samples[j] = 0, nil
			}
		}
	}
	t.groups = slices.DeleteFunc(t.groups, group.empty)
}

// mergeThoroughly keeps an aperiodic group only if its orbit has settled, apart
// from those before it. If that leaves nothing, the largest stands for all.
func (t *candidate) mergeThoroughly(samples [][][]float64) {
	const points, settled = 64, 0.8 // as for a basin, less the error of so few points
	largest := slices.MaxFunc(t.groups, func(a, b group) int { return a.starts - b.starts })
	var kept []int
	found := make([]*attractor.Attractor, len(t.groups))
	for k := range t.groups {
		g := &t.groups[k]
		if samples[k] == nil {
			if !g.Certified() {
				g.starts = 0
			}
			continue
		}
		found[k] = attractor.Of(g.Of, g.Index, samples[k])
		relation := attractor.Apart
		for _, before := range kept {
			if relation = t.space.Relate(found[k], found[before], points); relation != attractor.Apart {
				if relation != attractor.Doubtful {
					t.groups[before].starts += g.starts
				}
				break
			}
		}
		if half := len(samples[k]) / 2; relation == attractor.Apart && t.space.Agree(samples[k][:half], samples[k][half:], points) >= settled {
			kept = append(kept, k)
		} else {
			g.starts = 0
		}
	}
	if t.groups = slices.DeleteFunc(t.groups, group.empty); len(t.groups) == 0 {
		t.groups = append(t.groups, largest)
	}
}

func (g group) empty() bool { return g.starts == 0 }

// prolonged returns p's budget with a transient that is prolongation times all of it.
func prolonged(p *orbit.Problem) orbit.Budget {
	budget, by := p.Budget, orbit.Lengthening{Least: prolongation * (p.Budget.Transient + p.Budget.Steps), Most: attractor.MostSteps}
	budget.Transient = budget.Longer(by, p.System.Timing()).Transient
	return budget
}
