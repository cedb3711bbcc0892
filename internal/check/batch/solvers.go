package batch

import (
	"context"
	"sync"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// solvers runs a table's orbits at the user's budget, or at a larger one. Each
// is compiled when it is first needed.
type solvers struct {
	engine  orbit.Engine
	problem *orbit.Problem

	mu       sync.Mutex
	compiled map[bool]orbit.Solver // by whether the budget is the larger
}

func (s *solvers) solve(ctx context.Context, longer bool, count int, inputs [][]float64) (*orbit.Results, error) {
	solver, err := s.solver(ctx, longer)
	if err != nil {
		return nil, err
	}
	return solver.Solve(ctx, count, inputs)
}

func (s *solvers) solver(ctx context.Context, longer bool) (orbit.Solver, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if solver, ok := s.compiled[longer]; ok {
		return solver, nil
	}
	p := *s.problem
	if longer {
		most := job.MaxSteps / p.System.ForcingPeriod() / longerBy
		lengthen := func(steps int) int { return max(steps, min(steps, most)*longerBy) }
		p.Budget.Transient, p.Budget.Steps = lengthen(p.Budget.Transient), lengthen(p.Budget.Steps)
		p.Observe = nil
	}
	solver, err := s.engine.Compile(ctx, &p)
	if err != nil {
		return nil, err
	}
	s.compiled[longer] = solver
	return solver, nil
}

func (s *solvers) close() {
	for _, solver := range s.compiled {
		solver.Close()
	}
}

func makeColumns(columns, count int) [][]float64 {
	all := make([][]float64, columns)
	for i := range all {
		all[i] = make([]float64, count)
	}
	return all
}
