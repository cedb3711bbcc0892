package diagram

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// The ways to sweep an axis.
const (
	Up   = "up"
	Down = "down"
	Both = "both"
)

const (
	markedPeriod = 8       // bifurcations of longer cycles are not marked
	batchValues  = 1 << 22 // of the states that one call of Solver.Trace returns
)

// Request describes an orbit diagram.
type Request struct {
	Family *job.Family
	Axis   store.Axis // its Size is the number of columns
	Var    syntax.Var
	Show   []Quantity // nil for the first state
	Points int        // a column, where there is no cycle
	Sweep  string     // Up, Down, Both or empty
}

// Diagram is a computed orbit diagram.
type Diagram struct {
	Request
	Passes       []Pass
	Bifurcations []bifurcation.Bifurcation // of the attractors that were met
}

// Pass is one run along the axis.
type Pass struct {
	Sweep   string   // Up, Down or empty
	Columns []Column // ascending, whatever the sweep
}

// Column is the attractor at one value of the axis.
type Column struct {
	Class    orbit.Class
	Period   int
	Lyapunov []float64
	Values   [][]float64 // for each quantity: one period, or else Request.Points steps

	state []float64
}

// Check refuses a request that cannot be met.
func (r Request) Check() error {
	size := float64(r.Axis.Size) * float64(len(r.sweeps())) * (float64(max(r.Points, 1))*float64(max(1, len(r.Show))) + 64)
	switch {
	case !slices.Contains([]string{"", Up, Down, Both}, r.Sweep):
		return usage.Errorf("a diagram is swept up, down or both, not %q", r.Sweep)
	case r.Sweep != "" && r.Var.IsState:
		return usage.Errorf("a sweep needs a parameter along the axis, since it replaces the start values")
	case size > MaxValues:
		return usage.Errorf("the diagram would hold %.3g values, over the limit of %d; lower --points or --size", size, MaxValues)
	}
	return r.Family.CheckSteps("points", r.Points, 1)
}

func (r Request) sweeps() []string {
	if r.Sweep == Both {
		return []string{Up, Down}
	}
	return []string{r.Sweep}
}

// Compute runs the orbits of a checked request, and locates the bifurcations of
// the cycles that they reach.
func Compute(ctx context.Context, e orbit.Engine, r Request, progress func(done, total int64)) (*Diagram, error) {
	if r.Show == nil {
		r.Show = states(r.Family.System)[:1]
	}
	inputs := r.Family.States()
	if !r.Var.IsState {
		inputs = append(inputs, r.Var)
	}
	problem := r.Family.Problem(inputs...)
	problem.KeepState = true
	solver := orbit.NewSolver(e, problem)
	defer solver.Close()

	d := &Diagram{Request: r}
	for _, sweep := range r.sweeps() {
		d.Passes = append(d.Passes, Pass{sweep, make([]Column, r.Axis.Size)})
	}
	batch := 1 // of columns; a sweep must wait for the one before
	if r.Sweep == "" {
		batch = 512
	}
	for done := 0; done < r.Axis.Size; done += batch {
		progress(int64(done), int64(r.Axis.Size))
		if err := d.solve(ctx, solver, done, min(done+batch, r.Axis.Size)); err != nil {
			return nil, err
		}
	}
	for _, pass := range d.Passes {
		if err := d.trace(ctx, solver, pass); err != nil {
			return nil, err
		}
	}
	var err error
	d.Bifurcations, err = bifurcation.OfAttractors(ctx, bifurcation.Map{System: r.Family.System, Fixed: r.Family.Fixed},
		curves.AxisOf(r.Axis, r.Var), d.seeds(), markedPeriod)
	return d, err
}

// env returns the parameters and the start of a column.
func (d *Diagram) env(column int) *syntax.Env {
	fixed := maps.Clone(d.Family.Fixed)
	fixed[d.Var] = d.Axis.Value(column)
	return d.Family.System.Resolve(fixed)
}

// appendInputs adds an orbit of a column to a solver's inputs. With no state it
// starts afresh.
func (d *Diagram) appendInputs(inputs [][]float64, column int, state []float64) [][]float64 {
	if state == nil {
		state = slices.Repeat([]float64{math.NaN()}, len(d.Family.System.States))
		if d.Var.IsState {
			state[d.Var.Index] = d.Axis.Value(column)
		}
	}
	if !d.Var.IsState {
		state = append(slices.Clip(state), d.Axis.Value(column))
	}
	if inputs == nil {
		inputs = make([][]float64, len(state))
	}
	for i, value := range state {
		inputs[i] = append(inputs[i], value)
	}
	return inputs
}

// solve classifies the columns that each pass reaches from first up to end.
func (d *Diagram) solve(ctx context.Context, solver *orbit.Solver, first, end int) error {
	var inputs [][]float64
	var columns []*Column
	for _, pass := range d.Passes {
		for k := first; k < end; k++ {
			index, before := k, k-1
			if pass.Sweep == Down {
				index, before = d.Axis.Size-1-k, d.Axis.Size-k
			}
			var state []float64
			if pass.Sweep != "" && k > 0 && pass.Columns[before].Class.Bounded() {
				state = d.env(index).State
				from := &pass.Columns[before]
				for i, last := range from.state {
					state[i] = orbit.HandOn(last, state[i], from.Class, from.Lyapunov[0], d.Family.Job.Precision == 32)
				}
			}
			inputs, columns = d.appendInputs(inputs, index, state), append(columns, &pass.Columns[index])
		}
	}
	results, err := solver.Solve(ctx, len(columns), inputs)
	if err != nil {
		return err
	}
	for k, c := range columns {
		c.Class, c.Period, c.Values = results.Class[k], int(results.Period[k]), make([][]float64, len(d.Show))
		for i := range results.State {
			c.Lyapunov, c.state = append(c.Lyapunov, results.Lyapunov[i][k]), append(c.state, results.State[i][k])
		}
	}
	return nil
}

// trace goes on from each column's last state, and keeps the quantities.
func (d *Diagram) trace(ctx context.Context, solver *orbit.Solver, pass Pass) error {
	var waiting []int
	longest := 1
	for index, c := range pass.Columns {
		if c.Class.Bounded() {
			waiting, longest = append(waiting, index), max(longest, d.Length(c))
		}
	}
	for batch := range slices.Chunk(waiting, max(1, batchValues/longest/len(d.Family.System.States))) {
		var inputs [][]float64
		length := 1
		for _, index := range batch {
			inputs, length = d.appendInputs(inputs, index, pass.Columns[index].state), max(length, d.Length(pass.Columns[index]))
		}
		steps, err := solver.Trace(ctx, len(batch), inputs, 0, length)
		if err != nil {
			return err
		}
		for k, index := range batch {
			c, env := pass.Columns[index], d.env(index)
			radius := d.Family.Problem().EscapeRadius(env)
			for _, step := range steps[:d.Length(c)] {
				if !loadState(env, step, k, radius) {
					break
				}
				appendValues(c.Values, d.Show, env)
			}
		}
	}
	return nil
}

// Length returns how many points a column draws.
func (d *Diagram) Length(c Column) int {
	if c.Period > 0 {
		return min(c.Period, d.Points)
	}
	return d.Points
}

// Runs calls visit with each stretch of neighbouring columns that are alike.
func (p Pass) Runs(alike func(a, b Column) bool, visit func(first, end int)) {
	for first, end := 0, 1; end <= len(p.Columns); end++ {
		if end == len(p.Columns) || !alike(p.Columns[first], p.Columns[end]) {
			visit(first, end)
			first = end
		}
	}
}

// seeds returns cycles from the periodic stretches that are wide enough to see.
func (d *Diagram) seeds() (seeds []bifurcation.Seed) {
	if d.Var.IsState {
		return nil
	}
	spacing := max(1, d.Axis.Size/100)
	for _, pass := range d.Passes {
		pass.Runs(func(a, b Column) bool { return a.Period == b.Period }, func(first, end int) {
			period := pass.Columns[first].Period
			for k := first + spacing/2; k < end && end-first >= spacing && period > 0 && period <= markedPeriod; k += spacing {
				seeds = append(seeds, bifurcation.Seed{At: []float64{d.Axis.Value(k)}, Period: period, State: pass.Columns[k].state})
			}
		})
	}
	return seeds
}

// Classes counts the columns of each class, over all passes.
func (d *Diagram) Classes() (counts [orbit.ClassCount]int64) {
	for _, pass := range d.Passes {
		for _, c := range pass.Columns {
			counts[c.Class]++
		}
	}
	return counts
}
