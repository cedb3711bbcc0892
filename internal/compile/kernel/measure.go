package kernel

import (
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// measurement fits a line to the log growth L of the first tangent vector, at
// the ends of the blocks. On a torus L is bounded, so the line's rise stays of
// the order of the scatter about it, while any true exponent makes it grow.
type measurement struct {
	tangents *tangents

	sum, moment, squares ir.Var // Σ L, Σ (b - 8) L and Σ L² over the blocks b
	halfway              ir.Var // L after half of them

	// These are its results.
	drift, scatter ir.Var // the rise of the line, and the residuals' deviation
	class          ir.Var // what the growth alone says
	exponents      ir.Array
	lag, gap       ir.Var // of the last search before the end
}

func (c *classifier) measureStages() {
	c.measurement = measurement{
		tangents: c.newTangents(),
		sum:      c.Var(), moment: c.Var(), squares: c.Var(), halfway: c.Var(),
		drift: c.Var(), scatter: c.Var(), class: c.Var(), exponents: c.Array(c.states),
		lag: c.Var(), gap: c.Var(),
	}
	s := &c.stages
	t := c.measurement.tangents
	s.prepare = c.Stage("prepare", 0, func([]ir.Int) { t.start() })
	s.measure = c.measureStage()
	s.restart = c.Stage("restart", 0, func([]ir.Int) { c.restart() })
	s.conclude = c.stage("conclude", 2, func(args []ir.Int) {
		c.conclude(t.frame(), c.Float(args[0]), c.Float(args[1]))
		c.routeUnlessOver(staysLive, c.Const(staysLive))
	})
}

// pieces is the work of one run of the measure stage: count times so many iterates.
// Unless block is 0, each piece is a block, and the first has that number.
type pieces struct{ count, iterates, block int }

// measureGroups returns the sizes of the groups that make up a piece, the largest first.
func (c *classifier) measureGroups() []int {
	size := c.groupSize(c.measurement.tangents.cost())
	return slices.Compact([]int{size, max(size/4, 1), 1})
}

func (c *classifier) measureArgs(p pieces) []int {
	args := []int{p.count, min(p.block, 1), p.block}
	for _, size := range c.measureGroups() {
		args, p.iterates = append(args, p.iterates/size), p.iterates%size
	}
	return args
}

// measureStage moves the orbit with its tangents.
func (c *classifier) measureStage() *ir.Stage {
	t, sizes := c.measurement.tangents, c.measureGroups()
	return c.stage("measure", 3+len(sizes), func(args []ir.Int) {
		f := t.frame()
		step := func(clock ir.Value) { t.step(f, c.step(clock, true)) }
		endGroup := func() {
			c.endGroup()
			t.endGroup()
		}
		c.Repeat(args[0], blockCount, func(piece ir.Int) {
			c.Repeat(args[3], longBlock/sizes[0], func(ir.Int) { c.group(sizes[0], step, endGroup) })
			for i, size := range sizes[1:] { // together they make one short group
				c.Repeat(args[4+i], sizes[i]/size-1, func(ir.Int) { c.group(size, step, func() {}) })
			}
			if len(sizes) > 1 {
				endGroup()
			}
			c.Repeat(args[1], 1, func(ir.Int) { c.tally(f, args[2].Plus(piece)) })
		})
		c.routeUnlessOver(staysLive, c.Const(staysLive))
	})
}

// restart begins the measurement itself.
func (c *classifier) restart() {
	m := &c.measurement
	m.tangents.restart()
	for _, v := range []ir.Var{m.sum, m.moment, m.squares, m.halfway} {
		c.Set(v, c.Const(0))
	}
}

// tally ends block number block, from 1.
func (c *classifier) tally(f frame, block ir.Int) {
	m := &c.measurement
	m.tangents.freeStuck()
	growth := m.tangents.growth(f, ir.Fixed(0), ir.Value.RoughLog)
	fromMiddle := c.Float(block).Plus(-blockCount / 2)
	c.Set(m.sum, c.Get(m.sum).Add(growth))
	c.Set(m.moment, c.Get(m.moment).Add(growth.Mul(fromMiddle)))
	c.Set(m.squares, c.Get(m.squares).Add(growth.Square()))
	c.Set(m.halfway, fromMiddle.Is(0).Select(growth, c.Get(m.halfway)))
}

// conclude ends a measurement of so many iterates, after so many that aligned the tangents.
func (c *classifier) conclude(f frame, measured, aligning ir.Value) {
	m := &c.measurement
	steps := measured.Times(float64(c.timing.Steps(1)))
	totals, volume := m.tangents.totals(f, steps)
	c.SetAll(m.exponents, descending(mapped(totals, func(total ir.Value) ir.Value { return total.Div(steps) })))
	c.raise(c.lost, m.tangents.outOfRange(totals).And(c.within(1)).And(c.defined()))

	const points, spread = blockCount + 1, blockCount * (blockCount + 1) * (blockCount + 2) / 12 // Σ (b - 8)²
	sum, moment := c.Get(m.sum), c.Get(m.moment)
	residuals := c.Get(m.squares).Sub(sum.Square().Times(1.0 / points)).Sub(moment.Square().Times(1.0 / spread))
	vanished := totals[0].Is(math.Inf(-1))
	c.Set(m.drift, vanished.Select(totals[0], moment.Times(float64(blockCount)/spread)))
	c.Set(m.scatter, vanished.Select(c.Const(0), c.Const(0).Max(residuals).Times(1.0/(points-2)).Sqrt()))
	c.Set(m.class, c.classOfGrowth(f, totals[0], volume, measured, aligning))
	c.Set(m.lag, c.Get(c.lag))
	c.Set(m.gap, c.Get(c.gap))
}

const (
	// clearDrift is the drift beyond any torus's, and torusDrift bounds the drift and the scatter of 99% of them.
	clearDrift, torusDrift = 3, 1.5

	// torusSteps is the shortest measurement that can tell a torus from a slow cycle or faint chaos.
	torusSteps = 1000

	// settledExpansion bounds the growth of the scales of an orbit that is on its torus.
	settledExpansion = 1.5
)

// classOfGrowth tells chaos, a torus and a long cycle apart.
func (c *classifier) classOfGrowth(f frame, total, volume, measured, aligning ir.Value) ir.Value {
	m := &c.measurement
	drift, scatter, halfway := c.Get(m.drift), c.Get(m.scatter), c.Get(m.halfway)

	// Where area is preserved, shear alone stretches a vector in proportion to the time.
	stretch := measured.Div(aligning.Max(c.Const(1))).Plus(1).Log()
	shear := volume.Abs().AtMost(1).Select(stretch, c.Const(0))

	// An orbit that is still growing is on no attractor, however its tangents fare.
	expansion := fold(zip(c.GetAll(c.scale), f.weights, ir.Value.Mul), ir.Value.Max).Max(c.Const(1))

	margin := scatter.Times(2).Plus(clearDrift)
	// One passage by a saddle is not chaos: both halves must stretch.
	chaotic := margin.Add(shear).Less(drift).
		And(total.Times(0.1).Less(halfway.Min(total.Sub(halfway)))).
		And(expansion.RoughLog().Less(total.Times(0.5)))
	torus := c.Truth(c.problem.System.CanRotate()).And(measured.AtLeast(torusSteps)).
		And(drift.AtLeast(-torusDrift)).And(drift.LessEqual(shear.Plus(torusDrift))).
		And(scatter.LessEqual(shear.Times(0.25).Plus(torusDrift))).
		And(expansion.AtMost(settledExpansion))
	return chaotic.Select(c.class(orbit.Chaotic),
		drift.Less(margin.Neg()).Select(c.class(orbit.Periodic),
			torus.Select(c.class(orbit.Quasiperiodic), c.class(orbit.Unresolved))))
}
