package basin

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// traceRoom is the most numbers that one call of Trace is asked for.
const traceRoom = 1 << 19

// tracer iterates orbits with a solver whose last inputs are all the states. A
// start holds a value for each input; a point holds the states alone.
type tracer struct {
	orbit.Solver
	states int
}

// solve applies the method to one or more starts.
func (t tracer) solve(ctx context.Context, starts [][]float64) (*orbit.Results, error) {
	return t.Solve(ctx, len(starts), columnsOf(starts))
}

// visit calls each with the index of every start and its points after
// skip+steps[0], skip+steps[1], … steps. steps ascend. The points are
// overwritten once each returns.
func (t tracer) visit(ctx context.Context, starts [][]float64, skip int, steps []int, each func(k int, points [][]float64)) error {
	length := steps[len(steps)-1] + 1
	points := newPoints(len(steps), t.states)
	done := 0
	for batch := range slices.Chunk(starts, max(1, traceRoom/(length*t.states))) {
		trace, err := t.Trace(ctx, len(batch), columnsOf(batch), skip, length)
		if err != nil {
			return err
		}
		for k := range batch {
			for j, step := range steps {
				for i, column := range trace[step] {
					points[j][i] = column[k]
				}
			}
			each(done+k, points)
		}
		done += len(batch)
	}
	return nil
}

// advance returns the starts moved on by so many steps. One whose orbit leaves
// the finite numbers becomes nil.
func (t tracer) advance(ctx context.Context, starts [][]float64, steps int) ([][]float64, error) {
	moved := make([][]float64, len(starts))
	err := t.visit(ctx, starts, steps, []int{0}, func(k int, points [][]float64) {
		if finite(points[0]) {
			moved[k] = restart(starts[k], points[0])
		}
	})
	return moved, err
}

// sampling says how points are taken along an orbit: in bursts of so many
// steps, of which one in sparseness is kept, with about gap steps between.
type sampling struct{ bursts, steps, sparseness, gap int }

// sample returns points along the orbit of each start, in order of time, or nil
// for an orbit that leaves the finite numbers. The steps are irregular, so that
// they cannot fall in with a band or a rotation.
func (t tracer) sample(ctx context.Context, starts [][]float64, how sampling) ([][][]float64, error) {
	random := newRandom()
	starts = slices.Clone(starts)
	samples, lost := make([][][]float64, len(starts)), make([]bool, len(starts))
	for range how.bursts {
		steps := make([]int, how.steps/how.sparseness)
		for j := range steps {
			steps[j] = j*how.sparseness + random.IntN(how.sparseness)
		}
		err := t.visit(ctx, starts, 1+random.IntN(2*how.gap+1), steps, func(k int, points [][]float64) {
			if lost[k] = lost[k] || slices.ContainsFunc(points, func(x []float64) bool { return !finite(x) }); lost[k] {
				samples[k] = nil
				return
			}
			samples[k] = append(samples[k], clonePoints(points)...)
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

func newPoints(count, states int) [][]float64 {
	all := make([]float64, count*states)
	return slices.AppendSeq(make([][]float64, 0, count), slices.Chunk(all, states))
}

func clonePoints(points [][]float64) [][]float64 {
	clone := newPoints(len(points), len(points[0]))
	for k, x := range points {
		copy(clone[k], x)
	}
	return clone
}

// count returns 0, 1, … n-1.
func count(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}
