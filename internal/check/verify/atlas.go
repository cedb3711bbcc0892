package verify

import (
	"context"
	"image"
	"math"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Sizes of a sample, in pixels.
const (
	ReferenceSample       = 2000    // the default against the reference
	FastSample            = 100_000 // and against the other engines
	All             int64 = math.MaxInt64
)

// mostThinning bounds how much smaller the default sample is where a pixel has many starts.
const mostThinning = 50

// Options says how to verify an atlas.
type Options struct {
	Sample   int64                   // pixels; 0 for the default
	Threads  int                     // for a witness; 0 for all cores
	Progress func(done, total int64) // may be nil
}

// checker computes and judges the sampled pixels of one kind of atlas.
type checker interface {
	check(ctx context.Context, sample *Sample) (*checked, error)
	close()
}

// checked has an entry for each pixel of a Sample.
type checked struct {
	results  *orbit.Results
	findings []Finding
	inputs   [][]float64 // a column for each of problem.Inputs
	problem  *orbit.Problem
}

// trial is what a checker is made from.
type trial struct {
	store    *store.Store
	plan     *job.Plan
	engine   orbit.Engine
	witness  orbit.Engine // may be nil
	standard Standard
}

// Atlas computes a sample of the finished pixels of s again on against, and compares them.
func Atlas(ctx context.Context, s *store.Store, against orbit.Engine, o Options) (*Report, error) {
	plan, err := job.FromSpec(&s.Spec)
	if err != nil {
		return nil, err
	}
	devices, err := s.Devices()
	if err != nil {
		return nil, err
	}
	t := &trial{store: s, plan: plan, engine: against, standard: Double}
	switch {
	case s.Precision == 32:
		t.standard = Single
	case reproduces(against.Device(), s, devices):
		t.standard = Bits
	}
	if !t.standard.bits && !plan.Job.Basins {
		if t.witness = openWitness(s, devices, o.Threads); t.witness != nil {
			defer t.witness.Close()
		}
	}
	return t.run(ctx, o)
}

func (t *trial) run(ctx context.Context, o Options) (*Report, error) {
	size, batchSize := int64(FastSample), 1<<16
	slow := t.engine.Device().Backend == engine.Reference
	if slow {
		size, batchSize = ReferenceSample, 128
	}
	size /= int64(min(max(t.plan.Job.Starts/2, 1), mostThinning))
	if o.Sample > 0 {
		size = o.Sample
	}

	report := &Report{Standard: t.standard.Name, Classes: map[orbit.Class]map[orbit.Class]int64{}, Reasons: map[string]int64{}, trial: t}
	if t.witness != nil {
		report.Reproducer = t.witness.Device()
	}
	pixels := &sampler{store: t.store}
	if t.plan.Job.Sweep != job.NoSweep {
		pixels.eligible = t.linesToFollow(size)
	}
	if err := pixels.count(ctx); err != nil {
		return nil, err
	}
	report.Pending = pixels.pending
	if size = pixels.allot(size); size == 0 {
		return nil, usage.Errorf("%s has no finished pixel to verify", t.store.Dir)
	}

	c, err := t.newChecker(ctx)
	if err != nil {
		return nil, err
	}
	defer c.close()
	progress := func() {
		if o.Progress != nil {
			o.Progress(report.Checked, size)
		}
	}
	progress()
	err = pixels.draw(ctx, t.plan.Problem(), t.plan.Job.Observe, batchSize, func(sample *Sample) error {
		partSize := len(sample.Pixels)
		if slow && t.plan.Job.Sweep == job.NoSweep { // a sweep would follow its lines again for each part
			partSize = 2 * batchSize
		}
		for first := 0; first < len(sample.Pixels); first += partSize {
			part := sample.slice(first, min(first+partSize, len(sample.Pixels)))
			found, err := c.check(ctx, part)
			if err != nil {
				return err
			}
			report.add(part, found)
			progress()
		}
		return nil
	})
	return report, err
}

func (t *trial) newChecker(ctx context.Context) (checker, error) {
	switch j := t.plan.Job; {
	case j.Sweep != job.NoSweep:
		return newSweepChecker(ctx, t)
	case j.Basins:
		return newBasinChecker(ctx, t)
	case j.Starts > 0:
		return newStartsChecker(ctx, t)
	}
	return newPlainChecker(ctx, t)
}

// newJudge returns the judge of the trial for the orbits of p.
func (t *trial) newJudge(ctx context.Context, p *orbit.Problem) (*Judge, error) {
	judge, err := NewJudge(ctx, t.engine, p, t.standard)
	if err != nil {
		return nil, err
	}
	judge.Observables = t.plan.Job.Observe
	if t.witness != nil {
		if err := judge.AddWitness(ctx, t.witness); err != nil {
			judge.Close()
			return nil, err
		}
	}
	return judge, nil
}

// axisInputs returns a column for each axis of the plan.
func (t *trial) axisInputs(pixels []image.Point) [][]float64 {
	xs, ys := make([]float64, len(pixels)), make([]float64, len(pixels))
	for i, pixel := range pixels {
		xs[i], ys[i] = t.plan.X.Value(pixel.X), t.plan.Y.Value(pixel.Y)
	}
	return [][]float64{xs, ys}[:len(t.plan.Axes)]
}

// plainChecker is for an atlas with one independent orbit a pixel.
type plainChecker struct {
	*trial
	judge *Judge
}

func newPlainChecker(ctx context.Context, t *trial) (*plainChecker, error) {
	judge, err := t.newJudge(ctx, t.plan.Problem(t.plan.Axes...))
	return &plainChecker{t, judge}, err
}

func (c *plainChecker) check(ctx context.Context, sample *Sample) (*checked, error) {
	inputs := c.axisInputs(sample.Pixels)
	results, findings, err := c.judge.Check(ctx, inputs, sample.Stored)
	return &checked{results, findings, inputs, &c.judge.problem}, err
}

func (c *plainChecker) close() { c.judge.Close() }
