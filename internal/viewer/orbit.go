package viewer

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
)

// axisValues returns the values of the axes at the first sample of g.
func (v *Viewer) axisValues(g grid) setting {
	values := setting{}
	for i, axis := range v.plan.Axes {
		values[axis] = []float64{g.xs[0], g.ys[0]}[i]
	}
	return values
}

// describeSample lists the axes and the values of one sample.
func (v *Viewer) describeSample(s *samples) []store.Value {
	var rows []store.Value
	for i, axis := range v.plan.Axes {
		rows = append(rows, store.Value{Name: v.plan.System.Name(axis), Text: job.FormatNumber([]float64{s.X[0], s.Y[0]}[i])})
	}
	rows = append(rows, store.Value{Name: store.Class, Text: s.Class[0].String()})
	for _, a := range v.spec.Results() {
		values := s.Values[a.Name]
		if a.Name == store.Class || values == nil || math.IsNaN(values[0]) || values[0] == 0 && (a.Name == store.Period || a.Name == store.Basin) {
			continue
		}
		rows = append(rows, store.Value{Name: a.Name, Text: fmt.Sprintf("%.6g", values[0])})
	}
	return rows
}

// pixel returns the values under the pointer.
func (v *Viewer) pixel(ctx context.Context, q *query) (any, error) {
	at, s, layer := q.place(q.Get("at"), tileSide), v.setting(q), v.layer(q)
	if q.err != nil {
		return nil, q.err
	}
	g, arrays := v.gridAt(at, 1, s), layer.Arrays
	if g.columns != nil {
		arrays = nil
		for _, a := range v.spec.Results() {
			arrays = append(arrays, a.Name)
		}
	}
	found, err := v.sample(ctx, g, s, arrays)
	if err != nil {
		return nil, err
	}
	return v.describeSample(found), nil
}

// orbitView is what a click shows.
type orbitView struct {
	Values      []store.Value        `json:"values"`
	At          [2]float64           `json:"at"` // the values of the axes
	States      []string             `json:"states"`
	Settled     bool                 `json:"settled"` // Points lie on the attractor, rather than begin at the start
	Period      int                  `json:"period"`
	Points      [][]float64          `json:"points"`
	Multipliers [][2]attractor.Float `json:"multipliers"`
	Command     string               `json:"command"`
}

func (v *Viewer) orbit(ctx context.Context, q *query) (any, error) {
	at, s := q.place(q.Get("at"), tileSide), v.setting(q)
	if q.err != nil {
		return nil, q.err
	}
	g := v.gridAt(at, 1, s)
	values, results, err := v.solveSample(ctx, g, s)
	if err != nil {
		return nil, err
	}
	block := blockOf(store.OrbitColumns(results, v.plan.Job.Observe), 1)
	block.X, block.Y = g.xs, g.ys
	view := orbitView{
		Values: v.describeSample(&samples{Block: block}), At: [2]float64{g.xs[0], g.ys[0]},
		States: v.plan.Names(v.plan.States()), Settled: results.Class[0].Bounded(), Period: int(results.Period[0]),
		Command: v.plan.JobWith(values).CommandLine(job.Orbit, v.source),
	}
	values = setting(v.plan.Fixed).with(values)
	var last []float64
	for _, column := range results.State {
		last = append(last, column[0])
	}
	if view.Period == 0 {
		view.Points, err = v.trajectory(ctx, values, view.Settled, last)
		return view, err
	}
	cycle := reference.NewMap(v.plan.System, values).Cycle(last, view.Period)
	view.Points = slices.DeleteFunc(cycle.Points, func(point []float64) bool { return !trace.Finite(point) })
	for _, m := range cycle.Multipliers {
		view.Multipliers = append(view.Multipliers, [2]attractor.Float{attractor.Float(real(m)), attractor.Float(imag(m))})
	}
	return view, nil
}

// solveSample computes the first orbit of g, and returns all the values that set
// it apart from the plan's.
func (v *Viewer) solveSample(ctx context.Context, g grid, s setting) (setting, *orbit.Results, error) {
	values, inputs := s.with(v.axisValues(g)), [][]float64{g.xs, g.ys}[:len(v.plan.Axes)]
	if g.columns == nil || v.plan.Job.Sweep == job.NoSweep {
		results, err := v.solve(ctx, inputs, s)
		return values, results, err
	}
	start, err := v.handedOn(ctx, g.columns[0], g.rows[0])
	if err != nil {
		return nil, nil, err
	}
	values = values.with(start)
	results, err := v.solve(ctx, inputs, values)
	return values, results, err
}

// handedOn sweeps up to a stored pixel, and returns the start that it was handed.
func (v *Viewer) handedOn(ctx context.Context, column, row int) (setting, error) {
	line, target := column, row
	if job.AlongRows(v.plan.Job.Sweep) {
		line, target = row, column
	}
	start, arrived := setting{}, false
	build := func() (*tiles.Sweeper, error) { return tiles.NewSweeper(ctx, v.plan, v.engine) }
	err := v.sweeper.use("", build, func(sweeper *tiles.Sweeper) error {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		return sweeper.Follow(ctx, []int{line}, func(place int, r *orbit.Results, next [][]float64) {
			if arrived = arrived || place == target; arrived {
				stop()
				return
			}
			clear(start)
			for _, state := range v.plan.States() {
				if r.Class[0].Bounded() {
					start[state] = next[state.Index][0]
				}
			}
		})
	})
	if arrived && errors.Is(err, context.Canceled) {
		err = nil
	}
	return start, err
}

// trajectory iterates plainly: on from the last state if the orbit has settled,
// and else from the start until it leaves. It takes a point each forcing cycle.
func (v *Viewer) trajectory(ctx context.Context, values setting, settled bool, last []float64) ([][]float64, error) {
	const mostPoints, mostSteps, beyond = 3000, 200_000, 1e3
	tracer := trace.New(reference.Open(orbit.Choice{}), orbit.Problem{System: v.plan.System, Fixed: values})
	defer tracer.Close()
	start, radius := last, math.MaxFloat64
	if !settled { // far less than the escape radius, whose scale would hide all else
		start = v.plan.System.Resolve(values).State
		radius = beyond * max(1, slices.Max(start), -slices.Min(start))
	}
	points := [][]float64{}
	err := tracer.Follow(ctx, start, 0, min(mostPoints, v.plan.System.Timing().Iterates(mostSteps)+1), func(x []float64) bool {
		if trace.Finite(x) {
			points = append(points, slices.Clone(x))
		}
		return slices.Max(x) <= radius && -slices.Min(x) <= radius
	})
	return points, err
}
