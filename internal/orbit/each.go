package orbit

import "context"

// SolveEach is Solve with a budget for each orbit.
func (s *Solver) SolveEach(ctx context.Context, inputs [][]float64, budgets []Budget) (*Results, error) {
	byBudget := map[Budget][]int{}
	for k, budget := range budgets {
		byBudget[budget] = append(byBudget[budget], k)
	}
	if len(byBudget) == 1 {
		return s.Within(budgets[0]).Solve(ctx, len(budgets), inputs)
	}
	all := NewResults(&s.problem, len(budgets))
	for budget, orbits := range byBudget {
		r, err := s.Within(budget).Solve(ctx, len(orbits), Pick(inputs, orbits))
		if err != nil {
			return nil, err
		}
		for i, k := range orbits {
			all.Set(k, r.At(i))
		}
		all.Steps += r.Steps
	}
	return all, nil
}
