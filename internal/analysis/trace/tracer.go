// Package trace takes points along plain orbits, on any engine and in bounded memory.
package trace

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// traceRoom is the most numbers that one call of Trace is asked for.
const traceRoom = 1 << 19

// Tracer iterates orbits with a solver whose last inputs are all the states. A
// start holds a value for each input; a point holds the states alone.
type Tracer struct {
	*orbit.Solver
	States int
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
