package basin

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// batchOrbits is the size of one call to the device.
const batchOrbits = 1 << 16

// Counter counts the attractors that the starts of each pixel reach. It is safe
// for concurrent use.
type Counter struct {
	plan      *job.Plan
	device    orbit.Solver
	scales    []float64
	signature int // its number of observables

	host      *lazySolver // has the parameters among the axes, and then all the states, for inputs
	long      *lazySolver // the same, prolonged
	closeHost func()
}

// Census holds the results of some pixels.
type Census struct {
	First                   *orbit.Results // of the plan's own start
	Attractors              []int32
	BasinShare, EscapeShare []float64
}

// NewCounter prepares device for a plan with several starts. threads is as for OpenHost.
func NewCounter(ctx context.Context, device orbit.Engine, plan *job.Plan, threads int) (*Counter, error) {
	c := &Counter{plan: plan, scales: declaredScales(plan.Env())}
	observables := signature(plan.System, c.scales)
	c.signature = len(observables)

	p := scattered(plan)
	p.Observe, p.KeepState = append(p.Observe, observables...), true
	var err error
	if c.device, err = device.Compile(ctx, p); err != nil {
		return nil, err
	}
	host, done, err := OpenHost(device, threads)
	if err != nil {
		c.device.Close()
		return nil, err
	}
	follow := stateProblem(plan.Problem())
	params := slices.DeleteFunc(slices.Clone(plan.Axes), func(v syntax.Var) bool { return v.IsState })
	follow.Inputs, follow.Observe, follow.Single = append(params, follow.Inputs...), observables, false
	c.host, c.closeHost = &lazySolver{engine: host, problem: follow}, done
	c.long = &lazySolver{engine: host, problem: prolonged(follow)}
	return c, nil
}

// Close frees the solvers.
func (c *Counter) Close() {
	c.device.Close()
	c.host.Close()
	c.long.Close()
	c.closeHost()
}

// Count returns the census of count pixels, given a column for each axis.
func (c *Counter) Count(ctx context.Context, count int, inputs [][]float64) (*Census, error) {
	census := &Census{
		First:      orbit.NewResults(c.plan.Problem(), count),
		Attractors: make([]int32, count), BasinShare: make([]float64, count), EscapeShare: make([]float64, count),
	}
	batch := max(1, batchOrbits/c.plan.Job.Starts)
	for first := 0; first < count; first += batch {
		if err := c.countBatch(ctx, census, inputs, first, min(first+batch, count)); err != nil {
			return nil, err
		}
	}
	return census, nil
}

func (c *Counter) countBatch(ctx context.Context, census *Census, inputs [][]float64, first, end int) error {
	starts := c.plan.Job.Starts
	orbits := (end - first) * starts
	columns := newPoints(len(inputs)+1, orbits)
	for k := range orbits {
		for axis, column := range inputs {
			columns[axis][k] = column[first+k/starts]
		}
		columns[len(inputs)][k] = float64(k % starts)
	}
	r, err := c.device.Solve(ctx, orbits, columns)
	if err != nil {
		return err
	}
	census.First.Steps += r.Steps

	var contested []*contest
	p := &pixel{}
	for index := first; index < end; index++ {
		p.outcomes = p.outcomes[:0]
		for k := range starts {
			p.outcomes = append(p.outcomes, outcome{r, (index-first)*starts + k})
		}
		copyOrbit(census.First, index, p.outcomes[0])
		if c.group(p); p.contested() {
			contested, p = append(contested, c.newContest(p, index, row(inputs, index))), &pixel{}
		} else {
			census.record(index, p)
		}
	}
	if len(contested) == 0 {
		return nil
	}
	if err := c.decide(ctx, contested); err != nil {
		return err
	}
	for _, contest := range contested {
		census.record(contest.index, contest.pixel)
	}
	return nil
}

// copyOrbit makes o entry k of into, as far as that has columns for it.
func copyOrbit(into *orbit.Results, k int, o outcome) {
	into.Class[k], into.Period[k] = o.class(), o.Period[o.index]
	for i, column := range into.Lyapunov {
		column[k] = o.Lyapunov[i][o.index]
	}
	for i, to := range into.Observed {
		from := o.Observed[i]
		to.Min[k], to.Mean[k], to.Max[k], to.Peaks[k] = from.Min[o.index], from.Mean[o.index], from.Max[o.index], from.Peaks[o.index]
	}
}

// pixel is the orbits of one pixel's starts.
type pixel struct {
	outcomes []outcome
	groups   []group
}

// group is the starts that reach one attractor.
type group struct {
	outcome // of the first of them
	starts  int
}

// group sorts the outcomes of p by their signatures. An unresolved orbit may
// join a group, but founds none.
func (c *Counter) group(p *pixel) {
	p.groups = p.groups[:0]
	join := func(o outcome) bool {
		for g := range p.groups {
			if matches(p.groups[g].outcome, o, c.signature, c.plan.Job.Precision == 32) {
				p.groups[g].starts++
				return true
			}
		}
		return false
	}
	for _, o := range p.outcomes {
		if o.attracted() && !join(o) {
			p.groups = append(p.groups, group{o, 1})
		}
	}
	for _, o := range p.outcomes {
		if o.class() == orbit.Unresolved {
			join(o)
		}
	}
}

// contested reports whether the count of p rests on more than certified cycles.
func (p *pixel) contested() bool {
	return len(p.groups) > 1 && slices.ContainsFunc(p.groups, func(g group) bool { return !g.isCycle() })
}

func (c *Census) record(index int, p *pixel) {
	var commonest, escaped int
	for _, g := range p.groups {
		commonest = max(commonest, g.starts)
	}
	for _, o := range p.outcomes {
		if o.class() == orbit.Escaped {
			escaped++
		}
	}
	starts := float64(len(p.outcomes))
	c.Attractors[index], c.BasinShare[index], c.EscapeShare[index] = int32(len(p.groups)), float64(commonest)/starts, float64(escaped)/starts
}
