package kernel

import "github.com/dynatlas/dynatlas/internal/compile/ir"

// A bursting orbit falls into troughs far below its scales, and there all its points look alike: a
// search takes a false lag, and Newton's method stops early. The quick program only
// notices where that may have mattered. The careful one searches again, from a phase outside the trough.

const (
	// troughDepth is the share of its scale under which a state may be in a trough.
	troughDepth = 1e-4

	// steepRise is the log2 of the growth along a cycle that turns Newton's last error into one that shows.
	steepRise = 10

	// Heights count the binades of a state over its scale between these two. A phase is better by clearGain of them.
	lowestHeight, fullHeight, clearGain = 0x1p-100, 0x1p-8, 4
)

// levels returns the magnitude of each state over its scale. An angle has no troughs.
func (c *classifier) levels(point []ir.Value) []ir.Value {
	levels := zip(point, c.units(), func(x, unit ir.Value) ir.Value { return x.Abs().Mul(unit.Inverse()) })
	for i := range levels {
		if c.isAngle(i) {
			levels[i] = c.Const(1)
		}
	}
	return levels
}

// isLow returns the mask that some state of point may be in a trough.
func (c *classifier) isLow(point []ir.Value) ir.Value {
	return fold(c.levels(point), ir.Value.Min).Below(troughDepth)
}

func (c *classifier) height(point []ir.Value) ir.Value {
	return fold(mapped(c.levels(point), func(level ir.Value) ir.Value {
		return level.Max(c.Const(lowestHeight)).Min(c.Const(fullHeight)).Binade()
	}), ir.Value.Add)
}

// leaveTrough repeats a search of the given length that began at anchor, if that or the
// orbit is low and a copy soon stands higher. Newton's method then starts from there.
func (c *classifier) leaveTrough(anchor []ir.Value, length ir.Int) {
	state, most := c.GetAll(c.state), c.problem.MaxPeriod
	toBeat := c.height(anchor).Min(c.height(state)).Plus(clearGain)
	point, best, record := c.HoldAll(state), c.HoldAll(state), c.Hold(toBeat)
	c.Repeat(length, most, func(ir.Int) {
		here := c.GetAll(point)
		higher := c.Get(record).Less(c.height(here))
		c.SetAll(best, selected(higher, here, c.GetAll(best)))
		c.Set(record, c.height(here).Max(c.Get(record)))
		c.iterate(point)
	})
	leaves := c.isLow(anchor).Or(c.isLow(state)).And(toBeat.Less(c.Get(record)))

	lag, gap, start := c.Get(c.lag), c.Get(c.gap), c.GetAll(best)
	s := c.newSearch(best)
	c.Repeat(length, most, func(i ir.Int) { s.compare(1, i, func() { c.iterate(best) }) })
	c.Set(c.lag, leaves.Select(c.Get(c.lag), lag))
	c.Set(c.gap, leaves.Select(s.closest(), gap))
	c.SetAll(c.origin, selected(leaves, start, state))
}

// swing follows the least and the greatest level of each state.
type swing struct {
	*classifier
	least, greatest ir.Array
}

func (c *classifier) newSwing(point []ir.Value) swing {
	return swing{c, c.HoldAll(c.levels(point)), c.HoldAll(c.levels(point))}
}

func (s swing) extend(point []ir.Value) {
	s.SetAll(s.least, zip(s.levels(point), s.GetAll(s.least), ir.Value.Min))
	s.SetAll(s.greatest, zip(s.levels(point), s.GetAll(s.greatest), ir.Value.Max))
}

// bursts returns the mask that some state has been both out of its troughs, and too low to tell its points apart.
func (s swing) bursts() ir.Value {
	return fold(zip(s.GetAll(s.least), s.GetAll(s.greatest), func(least, greatest ir.Value) ir.Value {
		return least.Below(s.tolerance.samePoint).And(greatest.Above(max(troughDepth, 100*s.tolerance.samePoint)))
	}), ir.Value.Or)
}
