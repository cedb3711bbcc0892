package kernel

import (
	"math"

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

// measureStages records the measurement as one stage, or else as its parts.
func (c *classifier) measureStages() {
	c.measurement = measurement{
		tangents: c.newTangents(),
		sum:      c.Var(), moment: c.Var(), squares: c.Var(), halfway: c.Var(),
		drift: c.Var(), scatter: c.Var(), class: c.Var(), exponents: c.Array(c.states),
		lag: c.Var(), gap: c.Var(),
	}
	s := &c.stages
	stage := func(name string, args int, record func(args []ir.Int)) *ir.Stage {
		return c.stage(name, args, func(args []ir.Int) {
			record(args)
			c.routeUnlessOver(1, c.Const(1))
		})
	}
	t, plan := c.measurement.tangents, c.schedule
	size := c.groupSize(t.cost())
	if plan.inOneGo() && !c.isHeavy() {
		s.measure = stage("measure", 0, func([]ir.Int) {
			t.start()
			f := t.frame()
			c.walk(plan.align, size, c.stepWithTangents(f), c.tidyWithTangents)
			c.restart()
			c.Repeat(ir.Fixed(blockCount), 0, func(i ir.Int) {
				c.walk(plan.block, size, c.stepWithTangents(f), c.tidyWithTangents)
				c.tally(f, i.Plus(ir.Fixed(1)))
			})
			c.walk(plan.rest, size, c.stepWithTangents(f), c.tidyWithTangents)
			c.conclude(f)
		})
		return
	}
	s.prepare = c.Stage("prepare", 0, func([]ir.Int) { t.start() })
	s.walk = stage("walk", 2, func(args []ir.Int) {
		c.walkArgs(args, max(plan.align, plan.block, plan.rest), size, c.stepWithTangents(t.frame()), c.tidyWithTangents)
	})
	s.restart = c.Stage("restart", 0, func([]ir.Int) { c.restart() })
	s.tally = c.Stage("tally", 1, func(args []ir.Int) { c.tally(t.frame(), args[0]) })
	s.conclude = stage("conclude", 0, func([]ir.Int) { c.conclude(t.frame()) })
}

func (c *classifier) stepWithTangents(f frame) func(clock ir.Value) {
	return func(clock ir.Value) { c.measurement.tangents.step(f, c.step(clock, true)) }
}

func (c *classifier) tidyWithTangents() {
	c.tidy()
	c.measurement.tangents.tidy()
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

func (c *classifier) conclude(f frame) {
	m := &c.measurement
	steps := float64(c.problem.Budget.Steps * c.forcing)
	totals, volume := m.tangents.totals(f, steps)
	c.SetAll(m.exponents, descending(mapped(totals, func(total ir.Value) ir.Value { return total.Div(c.Const(steps)) })))
	c.raise(c.lost, m.tangents.outOfRange(totals).And(c.within(1)).And(c.defined()))

	const points, spread = blockCount + 1, blockCount * (blockCount + 1) * (blockCount + 2) / 12 // Σ (b - 8)²
	sum, moment := c.Get(m.sum), c.Get(m.moment)
	residuals := c.Get(m.squares).Sub(sum.Square().Times(1.0 / points)).Sub(moment.Square().Times(1.0 / spread))
	vanished := totals[0].Is(math.Inf(-1))
	c.Set(m.drift, vanished.Select(totals[0], moment.Times(float64(blockCount)/spread)))
	c.Set(m.scatter, vanished.Select(c.Const(0), c.Const(0).Max(residuals).Times(1.0/(points-2)).Sqrt()))
	c.Set(m.class, c.classOfGrowth(f, totals[0], volume))
	c.Set(m.lag, c.Get(c.lag))
	c.Set(m.gap, c.Get(c.gap))
}

const (
	// clearDrift is the drift beyond any torus's, and torusDrift bounds the drift and the scatter of 99% of them.
	clearDrift, torusDrift = 3, 1.5

	// torusSteps is the shortest measurement that can tell a torus from a slow cycle or faint chaos.
	torusSteps = 1000

	// settledSwell bounds the growth of the peaks of an orbit that is on its torus.
	settledSwell = 1.5
)

// classOfGrowth tells chaos, a torus and a long cycle apart.
func (c *classifier) classOfGrowth(f frame, total, volume ir.Value) ir.Value {
	m, budget := &c.measurement, c.problem.Budget
	drift, scatter, halfway := c.Get(m.drift), c.Get(m.scatter), c.Get(m.halfway)

	// Where area is preserved, shear alone stretches a vector in proportion to the time.
	stretch := c.Const(float64(budget.Steps) / float64(max(c.schedule.align, 1))).Plus(1).Log()
	shear := volume.Abs().AtMost(1).Select(stretch, c.Const(0))

	// An orbit that is still growing is on no attractor, however its tangents fare.
	swell := fold(zip(c.GetAll(c.peak), f.weights, ir.Value.Mul), ir.Value.Max).Max(c.Const(1))

	margin := scatter.Times(2).Plus(clearDrift)
	// One passage by a saddle is not chaos: both halves must stretch.
	chaotic := margin.Add(shear).Less(drift).
		And(total.Times(0.1).Less(halfway.Min(total.Sub(halfway)))).
		And(swell.RoughLog().Less(total.Times(0.5)))
	torus := c.Truth(budget.Steps >= torusSteps && c.problem.System.CanRotate()).
		And(drift.AtLeast(-torusDrift)).And(drift.LessEqual(shear.Plus(torusDrift))).
		And(scatter.LessEqual(shear.Times(0.25).Plus(torusDrift))).
		And(swell.AtMost(settledSwell))
	return chaotic.Select(c.class(orbit.Chaotic),
		drift.Less(margin.Neg()).Select(c.class(orbit.Periodic),
			torus.Select(c.class(orbit.Quasiperiodic), c.class(orbit.Unresolved))))
}
