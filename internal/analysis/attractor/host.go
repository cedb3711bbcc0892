package attractor

import (
	"context"
	"sync"

	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A new attractor is followed for longFactor times the budget, and for at least
// longSteps, so that it is known better than any pixel on it.
const longSteps, longFactor = 1 << 14, 4

// MostSteps is the number of single steps beyond which no budget is lengthened.
const MostSteps = 1 << 24

// Host follows the few orbits that need more than the method, always in fp64.
type Host struct {
	trace.Tracer
	Engine  orbit.Engine
	Problem orbit.Problem // with all the states for inputs
	Single  bool          // the device computes in fp32

	long       *LazySolver // the same, with longBudget
	longBudget orbit.Budget
}

// StateProblem returns p with the states for its inputs, and last states for its results.
func StateProblem(p *orbit.Problem) orbit.Problem {
	q := orbit.Problem{System: p.System, Fixed: p.Fixed, Budget: p.Budget, Single: p.Single, KeepState: true}
	for i := range p.System.States {
		q.Inputs = append(q.Inputs, syntax.Var{IsState: true, Index: i})
	}
	return q
}

// NewHost prepares engine for the states of p. The caller must Close it.
func NewHost(ctx context.Context, engine orbit.Engine, p *orbit.Problem) (*Host, error) {
	h := &Host{Engine: engine, Problem: StateProblem(p), Single: p.Single}
	h.Problem.Single = false
	solver, err := engine.Compile(ctx, &h.Problem)
	if err != nil {
		return nil, err
	}
	h.Tracer = trace.Tracer{Solver: solver, States: len(p.System.States)}

	long := h.Problem
	lengthen := func(cycles int) int {
		forcing := p.System.ForcingPeriod()
		return max(cycles, min(max(longSteps, longFactor*cycles), MostSteps/forcing))
	}
	long.Budget.Transient, long.Budget.Steps = lengthen(p.Budget.Transient), lengthen(p.Budget.Steps)
	h.long, h.longBudget = &LazySolver{Engine: engine, Problem: long}, long.Budget
	return h, nil
}

// Close frees the solvers.
func (h *Host) Close() {
	h.Tracer.Close()
	h.long.Close()
}

// Periods returns the period of each state that is an angle, and 0 for the others.
func Periods(env *syntax.Env) []float64 {
	all := make([]float64, len(env.State))
	for i := range all {
		all[i] = env.Period(i)
	}
	return all
}

// LazySolver compiles its problem when that is first needed, which it often is not.
type LazySolver struct {
	Engine  orbit.Engine
	Problem orbit.Problem

	mutex  sync.Mutex
	solver orbit.Solver
}

func (l *LazySolver) Solve(ctx context.Context, count int, inputs [][]float64) (*orbit.Results, error) {
	solver, err := l.Compiled(ctx)
	if err != nil {
		return nil, err
	}
	return solver.Solve(ctx, count, inputs)
}

func (l *LazySolver) Compiled(ctx context.Context) (orbit.Solver, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.solver == nil {
		solver, err := l.Engine.Compile(ctx, &l.Problem)
		if err != nil {
			return nil, err
		}
		l.solver = solver
	}
	return l.solver, nil
}

func (l *LazySolver) Close() {
	if l.solver != nil {
		l.solver.Close()
	}
}
