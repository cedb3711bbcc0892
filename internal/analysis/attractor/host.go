package attractor

import (
	"context"

	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// MostSteps is the number of steps beyond which no budget is lengthened.
const MostSteps = 1 << 24

// A new attractor is followed for so long that it is known better than any pixel on it.
var closerLook = orbit.Lengthening{Factor: 4, Least: 1 << 14, Most: MostSteps}

// Host follows the few orbits that need more than the method, always in fp64.
type Host struct {
	trace.Tracer
	Engine  orbit.Engine
	Problem orbit.Problem // with all the states for inputs
	FP32    bool          // the device computes in fp32

	long *orbit.Solver // the same, with a longer budget
}

// StateProblem returns p with the states for its inputs, and last states for its results.
func StateProblem(p *orbit.Problem) orbit.Problem {
	q := *p
	q.Inputs, q.Observe, q.KeepState, q.Tune = nil, nil, true, false
	for i := range p.System.States {
		q.Inputs = append(q.Inputs, syntax.Var{IsState: true, Index: i})
	}
	return q
}

// NewHost prepares engine for the states of p. The caller must Close it.
func NewHost(ctx context.Context, engine orbit.Engine, p *orbit.Problem) (*Host, error) {
	h := &Host{Engine: engine, Problem: StateProblem(p), FP32: p.FP32}
	h.Problem.FP32 = false
	solver := orbit.NewSolver(engine, &h.Problem)
	h.Tracer = trace.Tracer{Solver: solver, States: len(p.System.States)}
	h.long = solver.Within(p.Budget.Longer(closerLook, p.System.Timing()))
	return h, solver.Prepare(ctx)
}

// Periods returns the period of each state that is an angle, and 0 for the others.
func Periods(env *syntax.Env) []float64 {
	all := make([]float64, len(env.State))
	for i := range all {
		all[i] = env.Period(i)
	}
	return all
}
