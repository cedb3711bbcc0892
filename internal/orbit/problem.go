package orbit

import (
	"cmp"
	"math"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// MethodVersion changes whenever the engines' bits for some problem do.
const MethodVersion = 2

// EscapeFactor times the largest magnitude among 1, an orbit's start values and
// the states' bounds is its default escape radius.
const EscapeFactor = 1e6

// Problem is a family of orbits that differ only in their Inputs.
type Problem struct {
	System *syntax.System

	// Fixed replaces the model's expression for a parameter or a start value.
	Fixed map[syntax.Var]float64

	// Inputs are given for each orbit. Where an input is NaN, the orbit takes
	// the value in Fixed, or else that of the model's expression.
	Inputs []syntax.Var

	// Budget is what a Solver spends unless it is given another. A Program takes it with the work.
	Budget Budget

	MaxPeriod int     // in iterates, at least 1
	Escape    float64 // the escape radius, or 0 for each orbit's default

	// FP32 selects 32-bit arithmetic.
	FP32 bool

	// Observe lists expressions, evaluated at every step, to summarise over each attractor.
	Observe []*syntax.Expr

	// KeepState asks for Results.State.
	KeepState bool

	// Swept prepares for Solver.Foresee. It needs KeepState, and the first
	// inputs to be the states and then the swept parameter. It changes no result.
	Swept bool

	// Tune says that there will be enough orbits to repay tuning. It changes no result.
	// Orbits says about how many, since a fast device needs far more.
	Tune   bool
	Orbits int

	// Traps, unless nil, replaces the method by a search for known attractors.
	Traps *Traps
}

// EscapeRadius returns the escape radius of the orbit that starts at env's state.
func (p *Problem) EscapeRadius(env *syntax.Env) float64 {
	size := 1.0
	for i, start := range env.State {
		lo, hi, _ := env.Range(syntax.Var{IsState: true, Index: i})
		size = max(size, math.Abs(start), math.Abs(lo), math.Abs(hi))
	}
	return cmp.Or(p.Escape, EscapeFactor*size)
}
