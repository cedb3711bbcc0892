package verify

import (
	"context"
	"math"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// dip tells whether some state of an orbit came near to underflow, and whether
// one that did grew back.
type dip struct{ dipped, recovered bool }

// dipOf iterates an orbit plainly through its budget.
func (j *Judge) dipOf(ctx context.Context, values map[syntax.Var]float64) dip {
	m := reference.NewMap(j.problem.System, values)
	x := m.Start()
	low := make([]bool, len(x))
	var d dip
	budget := j.problem.Budget
	for range budget.Transient + budget.Steps + j.problem.MaxPeriod {
		for i, value := range x {
			switch magnitude := math.Abs(value); {
			case 0 < magnitude && magnitude < j.standard.tiny:
				low[i], d.dipped = true, true
			case low[i] && magnitude > math.Sqrt(j.standard.tiny):
				d.recovered = true
				return d
			case math.IsNaN(value) || ctx.Err() != nil:
				return d
			}
		}
		m.Advance(x)
	}
	return d
}
