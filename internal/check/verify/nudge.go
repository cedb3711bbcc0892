package verify

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

const (
	// disputesAtOnce bounds the memory that nudged orbits take.
	disputesAtOnce = 1024

	// witnessNudges are enough to show that a claim is a rare outcome of its own engine.
	witnessNudges = 24

	// witnessedStages are all that a judge with a witness needs: the last, large
	// one only looks for such rare outcomes.
	witnessedStages = 3

	turnsOnRounding = "a nudged start changes the outcome"
	beyondBudget    = "the budget cannot tell"
)

// settle gives the disputes their verdicts, by ever more nudged starts.
func (j *Judge) settle(ctx context.Context, open []*dispute) error {
	dropSettled := func() {
		open = slices.DeleteFunc(open, func(d *dispute) bool { return d.finding.Verdict != Disagree })
	}
	stages := j.standard.Nudges
	if j.witness != nil {
		stages = stages[:min(len(stages), witnessedStages)]
	}
	first := 0
	for stage, count := range stages {
		nudged, err := j.nudge(ctx, j.checker, open, first, count)
		if err != nil {
			return err
		}
		for i, d := range open {
			d.nudged = append(d.nudged, nudged[i]...)
			j.weigh(d, stage == len(stages)-1)
		}
		dropSettled()
		first += count
	}
	if j.witness != nil {
		nudged, err := j.nudge(ctx, j.witness, open, 0, witnessNudges)
		if err != nil {
			return err
		}
		for i, d := range open {
			peers := d.peers()
			if slices.ContainsFunc(nudged[i], func(r row) bool { return !j.difference(r, d.ours, d.scales, peers).exists() }) {
				d.excuse(turnsOnRounding)
			}
		}
		dropSettled()
	}
	for _, d := range open {
		// What merely decays to a cycle must agree on every device.
		if dip := j.dipOf(ctx, d.values); dip.recovered || dip.dipped && (d.ours.class() != orbit.Periodic || d.ours.period() == 0) {
			d.excuse("a state underflows")
		}
	}
	return nil
}

func (d *dispute) excuse(reason string) { d.finding.Verdict, d.finding.Reason = Inconclusive, reason }

// isStatistical reports whether only averages along an orbit differ.
func (d *dispute) isStatistical() bool {
	return d.difference.exists() && !d.difference.ofKind() && d.ours.aperiodic()
}

// peers returns the checker's results whose numbers sample the same averages as ours.
func (d *dispute) peers() []row {
	if !d.ours.aperiodic() {
		return nil
	}
	return slices.DeleteFunc(append([]row{d.ours}, d.nudged...), func(r row) bool { return !r.aperiodic() })
}

// weigh settles d if the checker's nudged starts so far allow it.
func (j *Judge) weigh(d *dispute, last bool) {
	statistical := d.isStatistical()
	if statistical && !j.difference(d.claim, d.ours, d.scales, d.peers()).exists() {
		*d.finding = Finding{}
		return
	}
	changed := func(r row) bool {
		if d.ours.aperiodic() {
			return r.class() != d.ours.class() || r.period() != 0
		}
		other := j.difference(r, d.ours, d.scales, nil)
		return other.ofKind() || other.exists() && !j.standard.single
	}
	matches := func(r row) bool { return !j.difference(d.claim, r, d.scales, nil).exists() }
	switch {
	case statistical && !last: // more starts may yet show agreement
	case slices.ContainsFunc(d.nudged, changed), slices.ContainsFunc(d.nudged, matches):
		d.excuse(turnsOnRounding)
	case !d.difference.ofKind() && j.standard.single && !j.difference(d.claim, d.ours, d.scales, d.nudged).exists():
		d.excuse(turnsOnRounding) // a cycle's numbers follow the rounded parameters
	}
}

// nudge returns, for each dispute, the results of count nudged starts from number first on.
func (j *Judge) nudge(ctx context.Context, on *solvers, disputes []*dispute, first, count int) ([][]row, error) {
	if len(disputes) == 0 {
		return nil, nil
	}
	variables := nudgedInputs(&j.problem)
	inputs := make([][]float64, len(variables))
	for _, d := range disputes {
		standard := j.standard
		// A forced orbit can forget its start altogether, and still turn on the rounding of each step.
		standard.nudgesInputs = d.isStatistical()
		standard.AppendNudged(inputs, j.problem.System, variables, d.values, first, count)
	}
	results, err := on.nudged.Solve(ctx, len(disputes)*count, inputs)
	if err != nil {
		return nil, err
	}
	rows := make([][]row, len(disputes))
	for i := range len(disputes) * count {
		rows[i/count] = append(rows[i/count], row{results, i})
	}
	return rows, nil
}

// AppendNudged appends count orbits to inputs, which has a column for each of
// variables. They are nudges, from number first on, of the orbit with these values.
func (s Standard) AppendNudged(inputs [][]float64, system *syntax.System, variables []syntax.Var, values map[syntax.Var]float64, first, count int) {
	start := reference.NewMap(system, values).Start()
	atOrigin := !slices.ContainsFunc(start, func(value float64) bool { return value != 0 })
	for n := first; n < first+count; n++ {
		// A contraction can wipe out the least nudges, so they span four decades.
		random := rand.New(rand.NewPCG(uint64(n), 1))
		size := s.rounding * math.Pow(10, 4*random.Float64()-1)
		if s.single {
			size /= 10
		}
		for k, v := range variables {
			value, given := values[v]
			factor := 1 + size*(2*random.Float64()-1)
			switch {
			case v.IsState && atOrigin:
				value = size * factor
			case v.IsState: // 0 stays 0, as it does under rounding
				value = start[v.Index] * factor
			case !given:
				value = math.NaN()
			case s.single || s.nudgesInputs:
				value *= factor
			}
			inputs[k] = append(inputs[k], value)
		}
	}
}

// nudgedInputs returns the inputs of p, and after them its other states.
func nudgedInputs(p *orbit.Problem) []syntax.Var {
	inputs := slices.Clone(p.Inputs)
	for i := range p.System.States {
		if v := (syntax.Var{IsState: true, Index: i}); !slices.Contains(inputs, v) {
			inputs = append(inputs, v)
		}
	}
	return inputs
}

// solvers holds a problem on one engine, as given and with every state an input.
type solvers struct{ plain, nudged *orbit.Solver }

func newSolvers(ctx context.Context, engine orbit.Engine, p orbit.Problem) (*solvers, error) {
	plain := orbit.NewSolver(engine, &p)
	s := &solvers{plain, plain}
	if inputs := nudgedInputs(&p); len(inputs) > len(p.Inputs) {
		p.Inputs = inputs
		s.nudged = orbit.NewSolver(engine, &p)
	}
	return s, plain.Prepare(ctx)
}

func (s *solvers) close() {
	s.plain.Close()
	s.nudged.Close()
}
