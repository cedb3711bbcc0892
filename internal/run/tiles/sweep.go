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

// Sweeper is the one implementation of a sweep. It follows lines side by side, place
// by place, and a GPU runs ahead of it. Its exported fields suffice for a single line.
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
	s.Problem.KeepState, s.Problem.Swept = true, true
	s.Solver = orbit.NewSolver(engine, s.Problem)
	return s, s.Solver.Prepare(ctx)
}

// Close releases the solver.
func (s *Sweeper) Close() { s.Solver.Close() }

// Follow sweeps these lines. It visits each place in turn, with a result for each line
// and, by state and line, the values that are handed on: NaN to start afresh.
func (s *Sweeper) Follow(ctx context.Context, lines []int, visit func(place int, r *orbit.Results, next [][]float64)) error {
	states, values := len(s.Problem.System.States), s.Along.Values(0, s.Along.Size)
	if s.Descends {
		slices.Reverse(values)
	}
	afresh, inputs := s.afresh(lines, values[0]), s.afresh(lines, values[0])
	starts, err := s.Solver.Trace(ctx, len(lines), inputs, 0, 1)
	if err != nil {
		return err
	}
	var ahead *orbit.Foresight
	for k := 0; k < len(values) && ctx.Err() == nil; k++ {
		for line := range lines {
			inputs[states][line] = values[k]
			if s.across.Name != "" && math.IsNaN(inputs[s.acrossInput][line]) { // a state again at each fresh start
				inputs[s.acrossInput][line] = afresh[s.acrossInput][line]
			}
		}
		if !ahead.Left() {
			course := orbit.Course{Inputs: inputs, Values: values[k:], Starts: starts[0], Afresh: afresh[:states]}
			if ahead, err = s.Solver.Foresee(ctx, course); err != nil {
				return err
			}
		}
		var results *orbit.Results
		if ahead.Left() {
			results, err = ahead.Solve(ctx, inputs)
		} else {
			results, err = s.Solver.Solve(ctx, len(lines), inputs)
		}
		if err != nil {
			return err
		}
		for i, column := range results.State {
			for line, last := range column {
				inputs[i][line] = s.handOn(last, starts[0][i][line], results.Class[line], results.Lyapunov[0][line])
			}
		}
		place := k
		if s.Descends {
			place = len(values) - 1 - k
		}
		visit(place, results, inputs[:states])
	}
	return ctx.Err()
}

// afresh returns the inputs of lines that start at a value of the swept parameter.
func (s *Sweeper) afresh(lines []int, value float64) [][]float64 {
	inputs := make([][]float64, len(s.Problem.Inputs))
	for i := range inputs {
		inputs[i] = slices.Repeat([]float64{orbit.NaN}, len(lines))
	}
	for i, line := range lines {
		if inputs[len(s.Problem.System.States)][i] = value; s.across.Name != "" {
			inputs[s.acrossInput][i] = s.across.Value(line)
		}
	}
	return inputs
}

// handOn moves an orbit's last value of a state a little way towards the start of its line. Otherwise an
// orbit that lies exactly on a cycle or an invariant line, such as I = 0, would stay after that has begun to repel.
//
// A neutral cycle is not moved, since it would drift. Nor is a flat map's, whose states may have to be whole numbers.
func (s *Sweeper) handOn(last, start float64, class orbit.Class, exponent float64) float64 {
	if class == orbit.Neutral || math.IsInf(exponent, -1) || math.IsNaN(start) {
		return last
	}
	return last + float64(s.Problem.HandOnShare()*(start-last)) // the conversion forbids fusing
}
