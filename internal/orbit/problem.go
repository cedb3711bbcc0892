package orbit

import "github.com/dynatlas/dynatlas/internal/lang/syntax"

// MethodVersion changes whenever the engines' bits for some problem do.
const MethodVersion = 1

// Budget bounds the work on one orbit. With a clock, Transient, Steps and
// MaxPeriod count forcing cycles.
type Budget struct {
	Transient int // at least 0
	Steps     int // at least 1
	MaxPeriod int // at least 1

	// Escape is the escape radius. At 0, each orbit takes 1e6 times the largest
	// magnitude among 1, its start values and the states' bounds.
	Escape float64
}

// Problem is a family of orbits that differ only in their Inputs.
type Problem struct {
	System *syntax.System

	// Fixed replaces the model's expression for a parameter or a start value.
	Fixed map[syntax.Var]float64

	// Inputs are given for each orbit. Where an input is NaN, the orbit takes
	// the value in Fixed, or else that of the model's expression.
	Inputs []syntax.Var

	Budget Budget

	// Single selects fp32 arithmetic.
	Single bool

	// Observe lists expressions, evaluated at every step, to summarise over each attractor.
	Observe []*syntax.Expr

	// KeepState asks for Results.State.
	KeepState bool

	// Many says that there will be enough orbits to repay tuning. It changes no result.
	Many bool

	// Traps, unless nil, replaces the method by a search for known attractors.
	Traps *Traps
}
