package multistart

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// batchOrbits is the size of one call to the device.
const batchOrbits = 1 << 16

// Counter counts the attractors that the starts of each pixel reach. It is safe
// for concurrent use.
type Counter struct {
	plan      *job.Plan
	device    *orbit.Solver
	scales    []float64
	signature int // its number of observables

	host trace.Tracer // follows the pixels in doubt, in fp64
}

// census holds the results of some pixels.
type census struct {
	First                   *orbit.Results // of the plan's own start
	Attractors              []int32
	BasinShare, EscapeShare []float64
}

// NewCounter prepares device for a plan with several starts. Pixels in doubt are followed on host.
func NewCounter(ctx context.Context, device, host orbit.Engine, plan *job.Plan) (*Counter, error) {
	c := &Counter{plan: plan, scales: declaredScales(plan.Env())}
	observables := signature(plan.System, c.scales)
	c.signature = len(observables)

	p := scattered(plan)
	p.Observe, p.KeepState = append(p.Observe, observables...), true
	c.device = orbit.NewSolver(device, p)
	follow := *plan.Problem(plan.Axes...)
	follow.Observe, follow.FP32 = observables, false
	c.host = trace.New(host, follow)
	return c, c.device.Prepare(ctx)
}

// Close frees the solvers.
func (c *Counter) Close() {
	c.device.Close()
	c.host.Close()
}

// Count returns the arrays of count pixels, given a column for each axis.
func (c *Counter) Count(ctx context.Context, count int, inputs [][]float64) (store.Columns, error) {
	census := &census{
		First:      orbit.NewResults(c.plan.Problem(), count),
		Attractors: make([]int32, count), BasinShare: make([]float64, count), EscapeShare: make([]float64, count),
	}
	batch := max(1, batchOrbits/c.plan.Job.Starts)
	for first := 0; first < count; first += batch {
		if err := c.countBatch(ctx, census, inputs, first, min(first+batch, count)); err != nil {
			return nil, err
		}
	}
	columns := store.OrbitColumns(census.First, c.plan.Job.Observe)
	columns[store.Attractors], columns[store.BasinShare], columns[store.EscapeShare] = census.Attractors, census.BasinShare, census.EscapeShare
	return columns, nil
}

func (c *Counter) countBatch(ctx context.Context, census *census, inputs [][]float64, first, end int) error {
	starts := c.plan.Job.Starts
	orbits := (end - first) * starts
	columns := trace.NewPoints(len(inputs)+1, orbits)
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

	var doubtful []*candidate
	p := &pixel{}
	for index := first; index < end; index++ {
		p.outcomes = p.outcomes[:0]
		for k := range starts {
			p.outcomes = append(p.outcomes, r.At((index-first)*starts+k))
		}
		census.First.Set(index, p.outcomes[0])
		if c.group(p); p.inDoubt() {
			doubtful, p = append(doubtful, c.newCandidate(p, index, trace.Row(inputs, index))), &pixel{}
		} else {
			census.record(index, p)
		}
	}
	if len(doubtful) == 0 {
		return nil
	}
	if err := c.decide(ctx, doubtful); err != nil {
		return err
	}
	for _, d := range doubtful {
		census.record(d.index, d.pixel)
	}
	return nil
}

// pixel is the orbits of one pixel's starts.
type pixel struct {
	outcomes []orbit.Outcome
	groups   []group
}

// group is the starts that reach one attractor.
type group struct {
	orbit.Outcome // of the first of them
	starts        int
}

// group sorts the outcomes of p by their signatures. An unresolved orbit may
// join a group, but founds none.
func (c *Counter) group(p *pixel) {
	p.groups = p.groups[:0]
	join := func(o orbit.Outcome) bool {
		for g := range p.groups {
			if matches(p.groups[g].Outcome, o, c.signature, c.plan.Job.Precision == 32) {
				p.groups[g].starts++
				return true
			}
		}
		return false
	}
	for _, o := range p.outcomes {
		if attracted(o) && !join(o) {
			p.groups = append(p.groups, group{o, 1})
		}
	}
	for _, o := range p.outcomes {
		if o.Class() == orbit.Unresolved {
			join(o)
		}
	}
}

// inDoubt reports whether the count of p rests on more than certified cycles.
func (p *pixel) inDoubt() bool {
	return len(p.groups) > 1 && slices.ContainsFunc(p.groups, func(g group) bool { return !g.Certified() })
}

func (c *census) record(index int, p *pixel) {
	var commonest, escaped int
	for _, g := range p.groups {
		commonest = max(commonest, g.starts)
	}
	for _, o := range p.outcomes {
		if o.Class() == orbit.Escaped {
			escaped++
		}
	}
	starts := float64(len(p.outcomes))
	c.Attractors[index], c.BasinShare[index], c.EscapeShare[index] = int32(len(p.groups)), float64(commonest)/starts, float64(escaped)/starts
}
