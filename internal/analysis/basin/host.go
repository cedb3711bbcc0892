package basin

import (
	"context"
	"sync"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A new attractor is followed for longFactor times the budget, and for at least
// longSteps, so that it is known better than any pixel on it.
const longSteps, longFactor = 1 << 14, 4

// mostSteps is the number of single steps beyond which no budget is lengthened.
const mostSteps = 1 << 24

// host follows the few orbits that need more than the method, always in fp64.
type host struct {
	tracer
	engine  orbit.Engine
	problem orbit.Problem // with all the states for inputs
	single  bool          // the device computes in fp32

	long       *lazySolver // the same, with longBudget
	longBudget orbit.Budget
}

// stateProblem returns p with the states for its inputs, and last states for its results.
func stateProblem(p *orbit.Problem) orbit.Problem {
	q := orbit.Problem{System: p.System, Fixed: p.Fixed, Budget: p.Budget, Single: p.Single, KeepState: true}
	for i := range p.System.States {
		q.Inputs = append(q.Inputs, syntax.Var{IsState: true, Index: i})
	}
	return q
}

func newHost(ctx context.Context, engine orbit.Engine, p *orbit.Problem) (*host, error) {
	h := &host{engine: engine, problem: stateProblem(p), single: p.Single}
	h.problem.Single = false
	solver, err := engine.Compile(ctx, &h.problem)
	if err != nil {
		return nil, err
	}
	h.tracer = tracer{solver, len(p.System.States)}

	long := h.problem
	lengthen := func(cycles int) int {
		forcing := p.System.ForcingPeriod()
		return max(cycles, min(max(longSteps, longFactor*cycles), mostSteps/forcing))
	}
	long.Budget.Transient, long.Budget.Steps = lengthen(p.Budget.Transient), lengthen(p.Budget.Steps)
	h.long, h.longBudget = &lazySolver{engine: engine, problem: long}, long.Budget
	return h, nil
}

func (h *host) Close() {
	h.tracer.Close()
	h.long.Close()
}

// periods returns the period of each state that is an angle, and 0 for the others.
func periods(env *syntax.Env) []float64 {
	all := make([]float64, len(env.State))
	for i := range all {
		all[i] = env.Period(i)
	}
	return all
}

// lazySolver compiles its problem when that is first needed, which it often is not.
type lazySolver struct {
	engine  orbit.Engine
	problem orbit.Problem

	mutex  sync.Mutex
	solver orbit.Solver
}

func (l *lazySolver) solve(ctx context.Context, count int, inputs [][]float64) (*orbit.Results, error) {
	solver, err := l.compiled(ctx)
	if err != nil {
		return nil, err
	}
	return solver.Solve(ctx, count, inputs)
}

func (l *lazySolver) compiled(ctx context.Context) (orbit.Solver, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.solver == nil {
		solver, err := l.engine.Compile(ctx, &l.problem)
		if err != nil {
			return nil, err
		}
		l.solver = solver
	}
	return l.solver, nil
}

func (l *lazySolver) Close() {
	if l.solver != nil {
		l.solver.Close()
	}
}
