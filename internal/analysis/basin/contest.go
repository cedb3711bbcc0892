package basin

import (
	"context"
	"maps"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A contest is a pixel whose starts seem to reach several attractors, not all of
// them certified cycles. Signatures that differ by chance, transients and slow
// drifts all look like that, so coexistence has to be shown.
type contest struct {
	*pixel
	index  int
	params []float64 // the values of the axes that are parameters
	space  *space
}

// A contested orbit goes on for so many times its transient and its steps.
const contestFactor = 4

var (
	// quickSampling is enough to see that two orbits share an attractor.
	quickSampling = sampling{bursts: 1, steps: 512, sparseness: 1}
	// thoroughSampling is needed to see that they do not.
	thoroughSampling = sampling{bursts: 16, steps: 256, sparseness: 4, gap: 512}
)

func (c *Counter) newContest(p *pixel, index int, axes []float64) *contest {
	t := &contest{pixel: p, index: index}
	values := maps.Clone(c.plan.Fixed)
	for axis, v := range c.plan.Axes {
		if values[v] = axes[axis]; !v.IsState {
			t.params = append(t.params, axes[axis])
		}
	}
	t.space = &space{Scale: c.scales, Period: periods(c.plan.System.Resolve(values))}
	return t
}

// start returns the inputs from which the host goes on with o.
func (t *contest) start(o outcome) []float64 { return slices.Concat(t.params, row(o.State, o.index)) }

// decide leaves each contest with the groups that are shown to be distinct attractors.
func (c *Counter) decide(ctx context.Context, contests []*contest) error {
	solver, err := c.host.compiled(ctx)
	if err != nil {
		return err
	}
	host := tracer{solver, len(c.scales)}
	open := func() []*contest {
		return slices.DeleteFunc(slices.Clone(contests), func(t *contest) bool { return !t.contested() })
	}
	if err := compareGroups(ctx, host, open(), quickSampling, (*contest).mergeQuickly); err != nil {
		return err
	}
	if err := c.prolong(ctx, open()); err != nil {
		return err
	}
	if err := compareGroups(ctx, host, open(), quickSampling, (*contest).mergeQuickly); err != nil {
		return err
	}
	return compareGroups(ctx, host, open(), thoroughSampling, (*contest).mergeThoroughly)
}

// prolong lets the aperiodic orbits outlive their transients, and groups them afresh.
func (c *Counter) prolong(ctx context.Context, contests []*contest) error {
	var starts [][]float64
	var outcomes []*outcome
	for _, t := range contests {
		for k, o := range t.outcomes {
			if aperiodic(o.class(), o.Period[o.index]) {
				starts, outcomes = append(starts, t.start(o)), append(outcomes, &t.outcomes[k])
			}
		}
	}
	if len(starts) == 0 {
		return nil
	}
	r, err := c.long.solve(ctx, len(starts), columnsOf(starts))
	if err != nil {
		return err
	}
	for k, o := range outcomes {
		*o = outcome{r, k}
	}
	for _, t := range contests {
		c.group(t.pixel)
	}
	return nil
}

// compareGroups calls merge with a sample of each of a contest's groups, which
// is nil for a cycle and for an orbit that gets lost.
func compareGroups(ctx context.Context, host tracer, contests []*contest, how sampling, merge func(*contest, [][][]float64)) error {
	const batchSamples = 256
	for len(contests) > 0 {
		var starts [][]float64
		taken := 0
		for ; taken < len(contests) && len(starts) < batchSamples; taken++ {
			for _, g := range contests[taken].groups {
				if !g.isCycle() {
					starts = append(starts, contests[taken].start(g.outcome))
				}
			}
		}
		samples, err := host.sample(ctx, starts, how)
		if err != nil {
			return err
		}
		for _, t := range contests[:taken] {
			byGroup := make([][][]float64, len(t.groups))
			for k, g := range t.groups {
				if !g.isCycle() {
					byGroup[k], samples = samples[0], samples[1:]
				}
			}
			merge(t, byGroup)
		}
		contests = contests[taken:]
	}
	return nil
}

// mergeQuickly merges the groups of one class that run on each other's samples.
func (t *contest) mergeQuickly(samples [][][]float64) {
	const points, most = 32, 0.8
	for k := range t.groups {
		var region *cloud
		for j := k + 1; j < len(t.groups) && samples[k] != nil; j++ {
			if samples[j] == nil || t.groups[j].class() != t.groups[k].class() {
				continue
			}
			if region == nil {
				region = newCloud(t.space, samples[k])
			}
			if region.share(samples[j], points) >= most {
				t.groups[k].starts += t.groups[j].starts
				t.groups[j].starts, samples[j] = 0, nil
			}
		}
	}
	t.dropEmpty()
}

// mergeThoroughly keeps an aperiodic group only if its orbit has settled, apart
// from those before it. If that leaves nothing, the largest stands for all.
func (t *contest) mergeThoroughly(samples [][][]float64) {
	const points, settled = 64, 0.8
	largest := slices.MaxFunc(t.groups, func(a, b group) int { return a.starts - b.starts })
	var kept []int
	found := make([]*Attractor, len(t.groups))
	for k := range t.groups {
		g := &t.groups[k]
		if samples[k] == nil {
			if !g.isCycle() {
				g.starts = 0
			}
			continue
		}
		found[k] = attractorOf(g.Results, g.index, samples[k])
		relation := apart
		for _, before := range kept {
			if relation = t.space.relate(found[k], found[before], points); relation != apart {
				if relation != doubtful {
					t.groups[before].starts += g.starts
				}
				break
			}
		}
		if half := len(samples[k]) / 2; relation == apart && t.space.agree(samples[k][:half], samples[k][half:], points) >= settled {
			kept = append(kept, k)
		} else {
			g.starts = 0
		}
	}
	if t.dropEmpty(); len(t.groups) == 0 {
		t.groups = append(t.groups, largest)
	}
}

func (t *contest) dropEmpty() {
	t.groups = slices.DeleteFunc(t.groups, func(g group) bool { return g.starts == 0 })
}

// prolonged returns p with a transient that is contestFactor times its whole budget.
func prolonged(p orbit.Problem) orbit.Problem {
	p.Budget.Transient = max(p.Budget.Transient, min(contestFactor*(p.Budget.Transient+p.Budget.Steps), mostSteps/p.System.ForcingPeriod()))
	return p
}
