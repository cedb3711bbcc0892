package kernel

import (
	"context"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

const (
	// guessedNumbers bounds what a sweep keeps between two read-backs.
	guessedNumbers = 1 << 23

	// guessedOperations bounds what one line does meanwhile, before refinement. It takes a GPU some seconds.
	guessedOperations = 1 << 28
)

// guesser holds the stages with which a device sweeps by itself. They only
// anticipate the host's rules, and orbit.Foresight checks each of their decisions.
type guesser struct {
	doubt, handOn *ir.Stage
	again         ir.Var   // the orbit gets the next budget
	next          ir.Array // the inputs for the states at the next place

	// These are among the inputs.
	states []ir.Var
	swept  ir.Var
}

// newGuesser adds two inputs for each state: the Starts of an orbit.Course, and then its Afresh.
func (c *classifier) newGuesser() *guesser {
	g := &guesser{again: c.Var(), next: c.Array(c.states)}
	given := make([]ir.Value, 2*c.states)
	for i := range given {
		given[i] = c.Input()
	}
	g.doubt = c.Stage("doubt", 1, func(args []ir.Int) {
		class, period := splitVerdict(c.Get(c.verdict))
		drives := len(c.problem.System.Drives())
		leading := c.Get(c.spectrum.At(drives))
		for _, exponent := range slices.Backward(c.GetAll(c.spectrum)[:drives]) {
			leading = exponent.Abs().AtMost(orbit.ZeroExponent).Select(leading, exponent)
		}
		weak := period.Is(0).And(leading.Abs().Mul(c.Float(args[0])).Below(orbit.ClearGrowth))
		again := isAnyOf(class, orbit.Unresolved).Or(isAnyOf(class, orbit.Chaotic, orbit.Periodic).And(weak)).Number()
		c.Set(g.again, again)
		c.Route(1, again)
	})
	g.handOn = c.Stage("hand-on", 0, func([]ir.Int) {
		class, _ := splitVerdict(c.Get(c.verdict))
		stays := isAnyOf(class, orbit.Neutral).Or(c.Get(c.spectrum.At(0)).Is(math.Inf(-1)))
		over := isAnyOf(class, orbit.Pending, orbit.Escaped, orbit.Undefined, orbit.Infeasible)
		for i, last := range c.GetAll(c.root) {
			start, afresh := given[i], given[c.states+i]
			next := stays.Or(start.IsNumber().Not()).Select(last, last.Towards(start, c.problem.HandOnShare()))
			c.Set(g.next.At(i), over.Or(next.IsNumber().Not()).Select(afresh, next))
		}
	})
	return g
}

func isAnyOf(class ir.Value, classes ...orbit.Class) ir.Value {
	mask := class.Is(float64(classes[0]))
	for _, other := range classes[1:] {
		mask = mask.Or(class.Is(float64(other)))
	}
	return mask
}

// linkGuessing ends a program that can also sweep.
func (c *classifier) linkGuessing() *ir.Program {
	g := c.newGuesser()
	program := c.link(slices.Concat(c.outputs, elements(g.next), []ir.Var{g.again}))
	c.guesser, g.states, g.swept = g, program.Inputs[:c.states], program.Inputs[c.states]
	return program
}

// Guess makes s an orbit.Guesser.
func (s *solver) Guess(ctx context.Context, budgets []orbit.Budget, course orbit.Course) (guesses *orbit.Guesses, err error) {
	c, runner, err := s.classifiers[quick].load(ctx)
	if err != nil || c.guesser == nil {
		return nil, err
	}
	lines := len(course.Inputs[0])
	columns := len(budgets)*(len(c.outputs)+1) - 1 + c.states
	operations := c.timing.Steps(budgets[0].Transient+budgets[0].Steps) * c.cost
	places := min(len(course.Values), guessedNumbers/columns/max(lines, 1), guessedOperations/operations)
	if places < 2 {
		return nil, nil
	}
	err = runner.Each(ctx, lines, func(m Machine, from, to int) {
		if to-from < lines {
			return // lines that fill the device hide its waits
		}
		m.Begin(lines, slices.Concat(course.Inputs, course.Starts, course.Afresh))
		r := m.(Recorder)
		r.Record(places, columns)
		for _, value := range course.Values[:places] {
			c.guessPlace(r, budgets, value)
		}
		r.ReadRecord(func(column func(int) []float64) {
			guesses = c.collectGuesses(&replay{Machine: m, column: column}, len(budgets), places*lines)
		})
	})
	return guesses, err
}

func (c *classifier) guessPlace(m Recorder, budgets []orbit.Budget, value float64) {
	g := c.guesser
	m.Fill(g.swept, value)
	for level, budget := range budgets {
		if level > 0 {
			m.Gather(1)
			m.Run(g.doubt, 1, []List{0}, c.timing.Steps(budgets[level-1].Steps))
		}
		c.sequence(m, budget)
		if m.Keep(c.outputs...); level > 0 {
			m.Keep(g.again)
		}
	}
	m.Gather(0)
	m.Run(g.handOn, 0, nil)
	m.Keep(elements(g.next)...)
	for i, input := range g.states {
		m.Copy(input, g.next.At(i))
	}
}

// collectGuesses takes the columns in the order in which guessPlace kept them.
func (c *classifier) collectGuesses(record *replay, levels, count int) *orbit.Guesses {
	guesses := &orbit.Guesses{}
	for level := range levels {
		results := orbit.NewResults(c.problem, count)
		if c.collect(record, span{0, count}, results, &orbitSet{}); level > 0 {
			for k, again := range record.take() {
				if again == 0 {
					results.Class[k] = orbit.Pending
				}
			}
		}
		guesses.Levels = append(guesses.Levels, results)
	}
	for range c.states {
		guesses.Next = append(guesses.Next, slices.Clone(record.take()))
	}
	return guesses
}

// replay is a machine whose reads give the columns of a record in turn.
type replay struct {
	Machine
	column func(int) []float64
	taken  int
}

func (r *replay) take() []float64 {
	r.taken++
	return r.column(r.taken - 1)
}

func (r *replay) Read(outputs []ir.Var, use func(int, []float64)) {
	for i := range outputs {
		use(i, r.take())
	}
}
