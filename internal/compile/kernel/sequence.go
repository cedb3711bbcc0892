package kernel

import (
	"slices"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
)

// The lists of a batch, besides lists 0 and 1, which hold the live orbits in turn.
const (
	candidates List = iota + 2 // await a step of Newton's method; the next list takes turns with it
	_
	roots     // Newton's method has converged, or needs no start
	certified // await the test of their constraints
	cycles    // await their whole spectrum
	bounded   // await their observables
)

// batch is the progress of the orbits on one machine.
type batch struct {
	*classifier
	m     Machine
	live  List
	steps int64

	// These say where an orbit goes once it is known to be bounded, a cycle, or a cycle before its time.
	onBounded, onCycle, onCertified List
}

// sequence runs the method on a machine that has begun. It returns the steps
// that the host can count.
func (c *classifier) sequence(m Machine) int64 {
	b := &batch{classifier: c, m: m}
	s := &c.stages
	b.onBounded = listFor(s.observe, bounded, Nowhere)
	b.onCycle = listFor(s.spectrum, cycles, b.onBounded)
	b.onCertified = listFor(s.watch, certified, b.onCycle)

	b.begin()
	for _, round := range c.schedule.rounds {
		if b.move(s.advance, round.plain+round.search, []List{candidates, candidates}, c.advanceArgs(round)...) {
			b.certify(earlyIterations, round.end)
		}
	}
	b.measure()

	last := round{search: c.problem.Budget.MaxPeriod}
	if b.move(s.advance, last.search, []List{candidates, roots}, c.advanceArgs(last)...) {
		m.Run(s.confirm, roots, []List{candidates, b.onCycle}, asItStands)
		b.certify(lastIterations, c.schedule.total)
		m.Run(s.classify, b.live, []List{b.onBounded, b.onCycle})
	}
	if s.spectrum != nil {
		m.Run(s.spectrum, cycles, []List{b.onBounded})
	}
	if s.observe != nil {
		m.Run(s.observe, bounded, nil)
	}
	return b.steps * int64(c.forcing)
}

func (b *batch) begin() {
	s, lead := &b.stages, round{plain: b.schedule.lead}
	if !b.isHeavy() {
		b.move(s.begin, lead.plain, nil)
		return
	}
	b.move(s.begin, 0, nil)
	b.move(s.advance, lead.plain, []List{Nowhere, Nowhere}, b.advanceArgs(lead)...)
}

func listFor(stage *ir.Stage, waiting, otherwise List) List {
	if stage == nil {
		return otherwise
	}
	return waiting
}

// move runs a stage of the given length over the live orbits, and reports
// whether there were any. Its first route keeps an orbit live.
func (b *batch) move(stage *ir.Stage, length int, otherRoutes []List, args ...int) bool {
	count := b.m.Count(b.live)
	if count == 0 {
		return false
	}
	b.steps += int64(count) * int64(length)
	from := b.live
	b.live = 1 - b.live
	b.m.Run(stage, from, slices.Concat([]List{b.live}, otherRoutes), args...)
	return true
}

// certify tries the candidates, which have taken the given number of cycles,
// and returns those that fail to the live list. Few orbits need a second
// pass, so the list is compacted after each.
func (b *batch) certify(iterations, taken int) {
	s := &b.stages
	from, again := candidates, candidates+1
	passes := iterations / b.newtonStepsPerStage()
	for i := range passes {
		if i == passes-1 {
			again = b.live
		}
		b.m.Run(s.newton, from, []List{b.live, again, roots}, (passes-i)*b.newtonStepsPerStage(), i)
		from, again = again, from
	}
	b.m.Run(s.confirm, roots, []List{b.live, b.onCertified}, afterNewton)
	if s.watch != nil {
		rest := b.schedule.total - taken
		b.steps += int64(b.m.Count(certified)) * int64(rest)
		b.m.Run(s.watch, certified, []List{b.onCycle}, inGroups(rest, b.groupSize(0))...)
	}
}

func (b *batch) measure() {
	s, plan := &b.stages, b.schedule
	if s.measure != nil {
		b.move(s.measure, plan.align+b.problem.Budget.Steps, nil)
		return
	}
	walk := func(cycles int) {
		b.move(s.walk, cycles, nil, inGroups(cycles, b.groupSize(b.measurement.tangents.cost()))...)
	}
	b.m.Run(s.prepare, b.live, nil)
	walk(plan.align)
	b.m.Run(s.restart, b.live, nil)
	for block := 1; block <= blockCount; block++ {
		walk(plan.block)
		b.m.Run(s.tally, b.live, nil, block)
		if plan.probes[block] && b.move(s.probe, b.problem.Budget.MaxPeriod, []List{candidates}) {
			b.certify(earlyIterations, b.problem.Budget.Transient+block*plan.block)
		}
	}
	walk(plan.rest)
	b.move(s.conclude, 0, nil)
}
