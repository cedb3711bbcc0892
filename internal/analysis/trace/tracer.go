// Package trace takes points along plain orbits, on any engine and in bounded memory.
package trace

import (
	"context"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// traceRoom is the most numbers that one call of Trace is asked for.
const traceRoom = 1 << 20

// Tracer iterates orbits from given states. A start holds a value or NaN for
// each of Problem.Inputs; a point holds the states alone.
type Tracer struct {
	*orbit.Solver
	Problem orbit.Problem
	States  int
}

// New returns a tracer whose inputs are the parameters among those of p, and
// then all the states. Its results keep their last states. The caller must Close it.
func New(engine orbit.Engine, p orbit.Problem) Tracer {
	p.Inputs = slices.DeleteFunc(slices.Clone(p.Inputs), func(v syntax.Var) bool { return v.IsState })
	for i := range p.System.States {
		p.Inputs = append(p.Inputs, syntax.Var{IsState: true, Index: i})
	}
	p.KeepState, p.Tune = true, false
	return Tracer{orbit.NewSolver(engine, &p), p, len(p.System.States)}
}

// Within returns a tracer that spends another budget, and closes with t.
func (t Tracer) Within(budget orbit.Budget) Tracer {
	t.Solver = t.Solver.Within(budget)
	return t
}

// Start returns the start with these values, and the problem's own for the rest.
func (t Tracer) Start(values map[syntax.Var]float64) []float64 {
	start := slices.Repeat([]float64{orbit.NaN}, len(t.Problem.Inputs))
	for k, v := range t.Problem.Inputs {
		if value, given := values[v]; given {
			start[k] = value
		}
	}
	return start
}

// Follow calls each with the points of one orbit after skip, skip+1, … iterates,
// until it has had length of them, it returns false, or a state is NaN.
func (t Tracer) Follow(ctx context.Context, start []float64, skip, length int, each func(point []float64) bool) error {
	const piece = 1 << 13 // repays a call to a device, and wastes little if each stops
	for going := true; going && length > 0; length, skip = length-piece, 1 {
		err := t.Visit(ctx, [][]float64{start}, skip, Indexes(min(length, piece)), func(_ int, points [][]float64) {
			going = !slices.ContainsFunc(points, func(x []float64) bool { return slices.ContainsFunc(x, math.IsNaN) || !each(x) })
			start = restart(start, points[len(points)-1])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Solve applies the method to one or more starts.
func (t Tracer) Solve(ctx context.Context, starts [][]float64) (*orbit.Results, error) {
	return t.Solver.Solve(ctx, len(starts), Columns(starts))
}

// Visit calls each with the index of every start and its points after
// skip+steps[0], skip+steps[1], … steps. steps ascend. The points are
// overwritten once each returns.
func (t Tracer) Visit(ctx context.Context, starts [][]float64, skip int, steps []int, each func(k int, points [][]float64)) error {
	length := steps[len(steps)-1] + 1
	points := NewPoints(len(steps), t.States)
	done := 0
	for batch := range slices.Chunk(starts, max(1, traceRoom/(length*t.States))) {
		states, err := t.Trace(ctx, len(batch), Columns(batch), skip, length)
		if err != nil {
			return err
		}
		for k := range batch {
			for j, step := range steps {
				for i, column := range states[step] {
					points[j][i] = column[k]
				}
			}
			each(done+k, points)
		}
		done += len(batch)
	}
	return nil
}

// Advance returns the starts moved on by so many steps. One whose orbit leaves
// the finite numbers becomes nil.
func (t Tracer) Advance(ctx context.Context, starts [][]float64, steps int) ([][]float64, error) {
	moved := make([][]float64, len(starts))
	err := t.Visit(ctx, starts, steps, []int{0}, func(k int, points [][]float64) {
		if Finite(points[0]) {
			moved[k] = restart(starts[k], points[0])
		}
	})
	return moved, err
}

// Sampling says how points are taken along an orbit: in bursts of so many
// steps, of which one in sparseness is kept, with about gap steps between.
type Sampling struct{ Bursts, Steps, Sparseness, Gap int }

// Sample returns points along the orbit of each start, in order of time, or nil
// for an orbit that leaves the finite numbers. The steps are irregular, so that
// they cannot fall in with a band or a rotation.
func (t Tracer) Sample(ctx context.Context, starts [][]float64, how Sampling) ([][][]float64, error) {
	random := NewRandom()
	starts = slices.Clone(starts)
	samples, lost := make([][][]float64, len(starts)), make([]bool, len(starts))
	for range how.Bursts {
		steps := make([]int, how.Steps/how.Sparseness)
		for j := range steps {
			steps[j] = j*how.Sparseness + random.IntN(how.Sparseness)
		}
		err := t.Visit(ctx, starts, 1+random.IntN(2*how.Gap+1), steps, func(k int, points [][]float64) {
			if lost[k] = lost[k] || slices.ContainsFunc(points, func(x []float64) bool { return !Finite(x) }); lost[k] {
				samples[k] = nil
				return
			}
			samples[k] = append(samples[k], Clone(points)...)
			starts[k] = restart(starts[k], points[len(points)-1])
		})
		if err != nil {
			return nil, err
		}
	}
	return samples, nil
}

// restart returns start with its states replaced by those of point.
func restart(start, point []float64) []float64 {
	return slices.Concat(start[:len(start)-len(point)], point)
}
