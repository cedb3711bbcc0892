package kernel

import "github.com/dynatlas/dynatlas/internal/compile/ir"

// Growth of a tangent shows chaos only on an orbit that comes back. One that climbs out of a
// trough, leaves a saddle or slides along an invariant line stretches its tangents too.

const (
	// deepRise is the factor by which a state must grow to count as climbing out of a trough.
	// A chaotic state that changes sign starts so near 0 about once in a hundred times.
	deepRise = 100

	// straightPath bounds the length of a path over the distance between its ends, for an orbit that only drifts.
	straightPath = 1.01
)

// recurrence follows the states at the ends of the blocks.
type recurrence struct {
	c           *classifier
	first, last ir.Array
	highest     ir.Array // magnitudes
	path        ir.Var   // through every second end, so that a period of 2 does not lengthen it
}

func (c *classifier) newRecurrence() recurrence {
	return recurrence{c, c.Array(c.states), c.Array(c.states), c.Array(c.states), c.Var()}
}

func (r recurrence) restart() {
	c := r.c
	c.SetAll(r.first, c.GetAll(c.state))
	c.SetAll(r.last, c.GetAll(c.state))
	c.SetAll(r.highest, c.constants(c.states, 0))
	c.Set(r.path, c.Const(0))
}

// span returns the sum of the distances from one point to another along the states that t follows.
func (r recurrence) span(t *tangents, f frame, from, to ir.Array) ir.Value {
	return magnitude(zip(t.restrict(r.c.difference(r.c.GetAll(to), r.c.GetAll(from))), f.weights, ir.Value.Mul))
}

func (r recurrence) tally(t *tangents, f frame, block ir.Value) {
	c := r.c
	c.SetAll(r.highest, zip(mapped(c.GetAll(c.state), ir.Value.Abs), c.GetAll(r.highest), ir.Value.Max))
	even := block.Times(0.5).Floor().Times(2).Equal(block)
	c.Set(r.path, c.Get(r.path).Add(even.Select(r.span(t, f, r.last, c.state), c.Const(0))))
	c.SetAll(r.last, selected(even, c.GetAll(c.state), c.GetAll(r.last)))
}

// rise returns the log of the largest factor by which a state has climbed out of a trough, or 0.
func (r recurrence) rise() ir.Value {
	c, rise := r.c, r.c.Const(0)
	for i, first := range c.GetAll(r.first) {
		if !c.isAngle(i) {
			highest := c.Get(r.highest.At(i))
			climbs := first.NonZero().And(first.Abs().Times(deepRise).Less(highest))
			rise = climbs.Select(highest.RoughLog().Sub(first.Abs().RoughLog()), c.Const(0)).Max(rise)
		}
	}
	return rise
}

// isStraight returns the mask that the orbit has never turned back.
func (r recurrence) isStraight(t *tangents, f frame) ir.Value {
	return r.c.Get(r.path).LessEqual(r.span(t, f, r.first, r.last).Times(straightPath))
}
