package tiles

import (
	"context"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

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
	return sweepWorker{sweeper, w.Plan, s}, nil
}

// Sweeper is the one implementation of a sweep. It follows lines side by side, with
// one Solve for each place along them. Its exported fields suffice for a single line.
type Sweeper struct {
	Problem  *orbit.Problem // it keeps states; its first inputs are the states, then the swept parameter
	Solver   *orbit.Solver
	Along    store.Axis
	Descends bool

	across      store.Axis // it has no name in a strip
	acrossInput int
}

// NewSweeper compiles the sweep of plan. The caller must Close it.
func NewSweeper(ctx context.Context, plan *job.Plan, engine orbit.Engine) (*Sweeper, error) {
	s, axes := &Sweeper{Along: plan.X, across: plan.Y, Descends: job.Descends(plan.Job.Sweep)}, plan.Axes
	if !job.AlongRows(plan.Job.Sweep) {
		s.Along, s.across, axes = plan.Y, plan.X, []syntax.Var{axes[1], axes[0]}
	}
	if s.acrossInput = len(plan.System.States) + 1; s.across.State {
		s.acrossInput, axes = axes[1].Index, axes[:1]
	}
	s.Problem = plan.Problem(append(plan.States(), axes...)...)
	s.Problem.KeepState = true
	s.Solver = orbit.NewSolver(engine, s.Problem)
	return s, s.Solver.Prepare(ctx)
}

// Close releases the solver.
func (s *Sweeper) Close() { s.Solver.Close() }

// Follow sweeps these lines. It visits each place in turn, with a result for each line
// and, by state and line, the values that are handed on: NaN to start afresh.
func (s *Sweeper) Follow(ctx context.Context, lines []int, visit func(place int, r *orbit.Results, next [][]float64)) error {
	states := len(s.Problem.System.States)
	inputs := make([][]float64, len(s.Problem.Inputs))
	for i := range inputs {
		inputs[i] = slices.Repeat([]float64{orbit.NaN}, len(lines))
	}
	var starts [][][]float64
	for k := 0; k < s.Along.Size && ctx.Err() == nil; k++ {
		place := k
		if s.Descends {
			place = s.Along.Size - 1 - k
		}
		value := s.Along.Value(place)
		for i, line := range lines {
			inputs[states][i] = value
			if s.across.Name != "" && math.IsNaN(inputs[s.acrossInput][i]) { // a state again at each fresh start
				inputs[s.acrossInput][i] = s.across.Value(line)
			}
		}
		results, err := s.Solver.Solve(ctx, len(lines), inputs)
		if err == nil && k == 0 {
			starts, err = s.Solver.Trace(ctx, len(lines), inputs, 0, 1)
		}
		if err != nil {
			return err
		}
		for i, column := range results.State {
			for line, last := range column {
				inputs[i][line] = s.handOn(last, starts[0][i][line], results.Class[line], results.Lyapunov[0][line])
			}
		}
		visit(place, results, inputs[:states])
	}
	return ctx.Err()
}

// handOn moves an orbit's last value of a state a little way towards the start of its line. Otherwise an
// orbit that lies exactly on a cycle or an invariant line, such as I = 0, would stay after that has begun to repel.
//
// A neutral cycle is not moved, since it would drift. Nor is a flat map's, whose states may have to be whole numbers.
func (s *Sweeper) handOn(last, start float64, class orbit.Class, exponent float64) float64 {
	if class == orbit.Neutral || math.IsInf(exponent, -1) || math.IsNaN(start) {
		return last
	}
	share := 1e-7 // far above rounding, and far below any basin that a pixel can show
	if s.Problem.FP32 {
		share = 1e-5
	}
	return last + float64(share*(start-last)) // the conversion forbids fusing
}
