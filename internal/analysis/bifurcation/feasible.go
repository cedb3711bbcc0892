package bifurcation

import (
	"slices"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// feasible reports whether every step of a cycle meets the model's constraints.
func (m Map) feasible(points [][]float64) bool {
	env := m.System.Resolve(m.Fixed)
	for _, point := range points {
		copy(env.State, point)
		for range m.System.Timing().Steps(1) {
			env.Update()
			if slices.ContainsFunc(m.System.Requires, func(e *syntax.Expr) bool { return env.Eval(e) == 0 }) {
				return false
			}
			env.Step()
		}
	}
	return true
}
