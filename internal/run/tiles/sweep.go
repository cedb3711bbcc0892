package tiles

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// groupBytes bounds the results that one group of bands holds in memory.
const groupBytes = 48 << 20

// Sweep is the Work in which each pixel starts from the last state of the one
// before it in its line (a row or a column), or afresh if that one was not bounded.
type Sweep struct{ Plan *job.Plan }

// Layout implements Work.
func (w Sweep) Layout(spec *store.Spec) {
	spec.Bands = store.ColumnBands
	if job.AlongRows(w.Plan.Job.Sweep) {
		spec.Bands = store.RowBands
	}
}

// Merge implements Work.
func (Sweep) Merge(context.Context, *store.Store, orbit.Engine) error { return nil }

// Start implements Work.
func (w Sweep) Start(ctx context.Context, s *store.Store, engine orbit.Engine) (Worker, error) {
	sweeper, err := NewSweeper(ctx, w.Plan, engine)
	if err != nil {
		return nil, err
	}
	return sweepWorker{sweeper, s}, nil
}

// Sweeper follows lines of a plan side by side, with one Solve for each place along them.
type Sweeper struct {
	plan    *job.Plan
	problem *orbit.Problem
	solver  *orbit.Solver

	along, across store.Axis
	acrossVar     []syntax.Var // empty in a strip
}

// NewSweeper compiles the sweep of plan. The caller must Close it.
func NewSweeper(ctx context.Context, plan *job.Plan, engine orbit.Engine) (*Sweeper, error) {
	s := &Sweeper{plan: plan, along: plan.X, across: plan.Y, acrossVar: plan.Axes[1:]}
	swept := plan.Axes[0]
	if !job.AlongRows(plan.Job.Sweep) {
		s.along, s.across, s.acrossVar, swept = plan.Y, plan.X, plan.Axes[:1], plan.Axes[1]
	}
	inputs := append(plan.States(), swept) // so that a state's column has the state's index
	if !s.across.State {
		inputs = append(inputs, s.acrossVar...)
	}
	s.problem = plan.Problem(inputs...)
	s.problem.KeepState = true
	s.solver = orbit.NewSolver(engine, s.problem)
	return s, s.solver.Prepare(ctx)
}

// Close releases the solver.
func (s *Sweeper) Close() { s.solver.Close() }

// Follow sweeps these lines, and visits each place in turn, with a result for
// each line. Its State is what the next place starts from.
func (s *Sweeper) Follow(ctx context.Context, lines []int, visit func(place int, r *orbit.Results)) error {
	states := len(s.plan.System.States)
	inputs := make([][]float64, len(s.problem.Inputs))
	for i := range inputs {
		inputs[i] = slices.Repeat([]float64{orbit.NaN}, len(lines))
	}
	across := make([]float64, len(lines))
	for i, line := range lines {
		across[i] = s.across.Value(line)
	}
	if len(inputs) > states+1 {
		inputs[states+1] = across
	}

	var starts [][][]float64
	for k := range s.along.Size {
		place := k
		if job.Descends(s.plan.Job.Sweep) {
			place = s.along.Size - 1 - k
		}
		value := s.along.Value(place)
		for i := range lines {
			inputs[states][i] = value
		}
		if s.across.State { // a fresh start takes that state from the axis
			column := inputs[s.acrossVar[0].Index]
			for i := range column {
				if math.IsNaN(column[i]) {
					column[i] = across[i]
				}
			}
		}
		results, err := s.solver.Solve(ctx, len(lines), inputs)
		if err != nil {
			return err
		}
		if k == 0 {
			if starts, err = s.solver.Trace(ctx, len(lines), inputs, 0, 1); err != nil {
				return err
			}
		}
		for i, column := range results.State {
			for line, last := range column {
				column[line] = orbit.HandOn(last, starts[0][i][line], results.Class[line], results.Lyapunov[0][line], s.problem.FP32)
			}
			copy(inputs[i], column)
		}
		visit(place, results)
	}
	return nil
}

type sweepWorker struct {
	*Sweeper
	store *store.Store
}

func (w sweepWorker) groupSize() int {
	bytes := 0
	for _, a := range w.store.Arrays {
		bytes += a.Type.Size() * w.store.Tiles.Tile.X * w.store.Tiles.Tile.Y
	}
	return groupBytes / bytes
}

func (w sweepWorker) Tile(ctx context.Context, tile int) (store.Columns, error) {
	return groupOfOne(ctx, w, tile)
}

// A band is a tile that is being filled from some of the lines of a sweep.
type band struct {
	results               *orbit.Results
	first, lines          int // its lines among those followed
	lineStride, placeStep int // between its pixels
}

func (w sweepWorker) group(ctx context.Context, tiles []int, advance func(pixels int64)) ([]store.Columns, error) {
	var lines []int
	bands, columns := make([]band, len(tiles)), make([]store.Columns, len(tiles))
	for i, tile := range tiles {
		r := w.store.Tiles.Rect(tile)
		b := band{results: orbit.NewResults(w.plan.Problem(), r.Dx()*r.Dy()), first: len(lines), lineStride: r.Dx(), placeStep: 1}
		if !job.AlongRows(w.plan.Job.Sweep) {
			r, b.lineStride, b.placeStep = image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X), 1, r.Dx()
		}
		for line := r.Min.Y; line < r.Max.Y; line++ {
			lines = append(lines, line)
		}
		b.lines = r.Dy()
		bands[i], columns[i] = b, store.OrbitColumns(b.results, w.plan.Job.Observe)
	}
	err := w.Follow(ctx, lines, func(place int, r *orbit.Results) {
		for _, b := range bands {
			b.record(place, r)
		}
		advance(int64(len(lines)))
	})
	return columns, err
}

func (b band) record(place int, from *orbit.Results) {
	to := b.results
	scatter(b, place, to.Class, from.Class)
	scatter(b, place, to.Period, from.Period)
	for k := range to.Lyapunov {
		scatter(b, place, to.Lyapunov[k], from.Lyapunov[k])
	}
	for k, summary := range from.Observed {
		scatter(b, place, to.Observed[k].Min, summary.Min)
		scatter(b, place, to.Observed[k].Mean, summary.Mean)
		scatter(b, place, to.Observed[k].Max, summary.Max)
		scatter(b, place, to.Observed[k].Peaks, summary.Peaks)
	}
}

func scatter[T any](b band, place int, to, from []T) {
	for i, value := range from[b.first : b.first+b.lines] {
		to[i*b.lineStride+place*b.placeStep] = value
	}
}
