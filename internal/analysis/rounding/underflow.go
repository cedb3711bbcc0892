package rounding

import (
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// underflows reports, for each state, whether its value one iterate after x is
// too small to hold and yet is not 0 in exact arithmetic.
func (s subject) underflows(x []float64) []bool {
	copy(s.env.State, x)
	s.env.Clock = 0
	states, lets := make([]bool, len(x)), make([]bool, len(s.system.Lets))
	for range s.system.Timing().Steps(1) {
		next := make([]bool, len(x))
		s.env.Update()
		lost := s.lostIn(map[syntax.Op][]bool{syntax.StateRef: states, syntax.NextRef: next, syntax.Unwrapped: next, syntax.LetRef: lets})
		for _, d := range s.system.Order {
			if d.IsUpdate {
				next[d.Index] = lost(s.system.States[d.Index].Update)
			} else {
				lets[d.Index] = lost(s.system.Lets[d.Index].Expr)
			}
		}
		states = next
		s.env.Step()
	}
	return states
}

// lostIn returns the test of whether an expression has underflowed, given which of its leaves have.
func (s subject) lostIn(leaves map[syntax.Op][]bool) (lost func(*syntax.Expr) bool) {
	nonzero := func(e *syntax.Expr) bool { return s.env.Eval(e) != 0 || lost(e) }
	lost = func(e *syntax.Expr) bool {
		if value := s.env.Eval(e); value != 0 {
			return math.Abs(value) < s.tiny
		}
		switch e.Op {
		case syntax.Exp:
			return true
		case syntax.Mul:
			return nonzero(e.Args[0]) && nonzero(e.Args[1])
		case syntax.Div, syntax.Pow:
			return nonzero(e.Args[0])
		case syntax.If:
			if s.env.Eval(e.Args[0]) != 0 {
				return lost(e.Args[1])
			}
			return lost(e.Args[2])
		}
		if known, isLeaf := leaves[e.Op]; isLeaf {
			return known[e.Index]
		}
		return slices.ContainsFunc(e.Args, lost)
	}
	return lost
}

// failure is the inquiry into an orbit that gave NaN or broke a constraint. It
// finds an underflow if the same step succeeds with a tiny number in place of the 0.
type failure struct {
	subject
	before []float64
	lost   []int // the states that are 0 by underflow
	found  Finding
}

func (f *failure) see(step int, point []float64) bool {
	fresh := false
	f.lost = slices.DeleteFunc(f.lost, func(i int) bool { return !(math.Abs(point[i]) < f.tiny) })
	for i, x := range point {
		if f.before != nil && math.Abs(x) < f.tiny && math.Abs(f.before[i]) >= f.tiny && (x != 0 || f.underflows(f.before)[i]) {
			f.lost, fresh = append(f.lost, i), true
		}
	}
	zeroed, spared := slices.Clone(point), slices.Clone(point)
	for _, i := range f.lost {
		zeroed[i], spared[i] = 0, math.Copysign(f.tiny, point[i])
	}
	f.before = slices.Clone(point)
	if len(f.system.Requires) > 0 && f.fails(spared) {
		return true
	}
	if fresh && f.fails(zeroed) && !f.fails(spared) {
		f.found = Finding{Underflow, slices.Sorted(slices.Values(f.lost)), step}
	}
	return f.found.Kind != ""
}

// fails reports whether the iterate from x breaks a constraint or gives NaN.
func (f *failure) fails(x []float64) bool {
	copy(f.env.State, x)
	f.env.Clock = 0
	for range f.system.Timing().Steps(1) {
		f.env.Update()
		if slices.ContainsFunc(f.env.Next, math.IsNaN) || slices.ContainsFunc(f.system.Requires, func(e *syntax.Expr) bool { return f.env.Eval(e) == 0 }) {
			return true
		}
		f.env.Step()
	}
	return false
}

func (f *failure) finding() Finding { return f.found }
