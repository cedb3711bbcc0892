// Package bifurcation finds the cycles of a map, stable or not, follows them
// along a parameter, locates their bifurcations and continues those across a
// plane. It shares no code with the engines, so its curves and their pixels
// check each other. With a clock it works on the stroboscopic map.
//
// Inside the package a point u is a list of states, each over its scale,
// followed by the position along each free axis, from 0 to 1. Tolerances refer
// to such points, and so do not depend on a model's units.
//
// The methods are those of Kuznetsov, Elements of Applied Bifurcation Theory,
// chapters 5, 9 and 10.
package bifurcation

import (
	"math"
	"strings"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// Map is a system with some parameters and start values replaced.
type Map struct {
	System *syntax.System
	Fixed  map[syntax.Var]float64
}

// Axis is the range over which a parameter or a start value varies.
type Axis struct {
	Var    syntax.Var
	Lo, Hi float64
	Log    bool
}

// at returns the value at a position along a, and its derivative by the position.
func (a Axis) at(position float64) (value, slope float64) {
	if a.Log {
		span := math.Log(a.Hi / a.Lo)
		value = a.Lo * math.Exp(position*span)
		return value, value * span
	}
	return a.Lo + position*(a.Hi-a.Lo), a.Hi - a.Lo
}

// position is the inverse of at.
func (a Axis) position(value float64) float64 {
	if a.Log {
		return math.Log(value/a.Lo) / math.Log(a.Hi/a.Lo)
	}
	return (value - a.Lo) / (a.Hi - a.Lo)
}

// Type is a kind of bifurcation, as JSON and CSV spell it.
type Type string

// The bifurcations that one parameter meets.
const (
	Fold            Type = "fold"
	Transcritical   Type = "transcritical"
	Pitchfork       Type = "pitchfork"
	Flip            Type = "flip"
	NeimarkSacker   Type = "neimark-sacker"
	BorderCollision Type = "border-collision"
)

// Types lists every Type, in the order of a legend.
var Types = []Type{Fold, Transcritical, Pitchfork, Flip, NeimarkSacker, BorderCollision}

// Cycle is a periodic orbit. A fixed point is a cycle of one point.
type Cycle struct {
	Points      [][]float64  // in order of visit, from the one with the least first state
	Multipliers []complex128 // by falling modulus; NaN where the map has no derivative
	Kind        string       // such as "stable focus", "saddle" or "non-hyperbolic"
	Stable      bool         // every multiplier lies inside the unit circle

	// KindAtTotals is set if the map conserves totals, each of which adds a
	// multiplier of 1. It is the Kind among the states that share those totals.
	KindAtTotals string
}

// attracts reports whether c is stable among the states that can reach it.
func (c Cycle) attracts() bool { return c.Stable || strings.HasPrefix(c.KindAtTotals, "stable") }

// Bifurcation is a bifurcation of a cycle along one axis.
type Bifurcation struct {
	Type  Type
	Value float64
	Cycle Cycle

	// Coefficient is the cubic coefficient of the normal form at
	// Cycle.Points[0], for a critical eigenvector of length 1. It is NaN but for
	// a simple flip, pitchfork or Neimark-Sacker point.
	Coefficient float64
	Criticality string // "supercritical", "subcritical", "degenerate" or empty

	Angle     float64 // Neimark-Sacker: the argument of the multiplier; else NaN
	Resonance string  // Neimark-Sacker: "1:3" or "1:4" at those strong resonances
	Remark    string  // what else sets this point apart

	// Attracting reports that no other multiplier lies outside the unit circle,
	// so that an attractor changes here.
	Attracting bool
}

// Seed names a place where a stable cycle was seen.
type Seed struct {
	At     []float64 // a value for each axis
	Period int
	State  []float64 // on or near the cycle
}
