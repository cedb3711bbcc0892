package viewer

import (
	"context"
	"fmt"
	"image"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// A labeller gives starts the ids of their attractors.
type labeller struct {
	*basin.Assigner
	attractors []*attractor.Attractor
	ids        []int32 // of the attractors; 0 for one that has none
}

// newLabeller surveys the plan's window, unless it is given a catalogue.
func (v *Viewer) newLabeller(ctx context.Context, plan *job.Plan, catalogue *attractor.Catalogue) (*labeller, error) {
	l := new(labeller)
	var err error
	if catalogue == nil {
		catalogue, err = basin.WindowOf(plan).Survey(ctx, v.host)
	}
	if err == nil {
		l.Assigner, err = basin.NewAssigner(ctx, v.host, v.host, basin.WindowOf(plan), catalogue, plan.Job.Shade)
	}
	if err != nil {
		return nil, err
	}
	l.attractors = catalogue.Attractors
	for i := range l.attractors {
		l.ids = append(l.ids, int32(i+1))
	}
	return l, nil
}

// idsAreReady reports whether the store's basins, if it has any, are all merged.
func (v *Viewer) idsAreReady() bool {
	if !v.merged.Load() && v.store.IsDerived() {
		v.merged.Store(true)
	}
	return v.merged.Load()
}

// storedLabeller returns a labeller with which attractors keep their stored ids.
func (v *Viewer) storedLabeller(ctx context.Context, plan *job.Plan) (*labeller, error) {
	summary, err := basin.ReadSummary(v.store)
	if err != nil {
		return nil, usage.Errorf("basins beyond the stored pixels can be computed once the run has finished")
	}
	catalogue, err := attractor.ReadCatalogue(v.store)
	if err != nil {
		return nil, err
	}
	l, err := v.newLabeller(ctx, plan, catalogue)
	if err != nil {
		return nil, err
	}
	for i, known := range l.attractors {
		l.ids[i] = int32(1 + slices.IndexFunc(summary.Attractors, func(b basin.Basin) bool { return slices.Equal(b.Points[0], known.Points[0]) }))
	}
	return l, nil
}

// Count labels starts. An attractor that the catalogue lacks gets no id, since
// tiles would not agree on one.
func (l *labeller) Count(ctx context.Context, count int, inputs [][]float64) (store.Columns, error) {
	tile, err := l.Assign(ctx, count, inputs)
	if err != nil {
		return nil, err
	}
	ids := make([]int32, count)
	for i, label := range tile.Label {
		if label >= 1 && int(label) <= len(l.ids) {
			ids[i] = l.ids[label-1]
		}
	}
	columns := store.OrbitColumns(tile.Results, nil)
	if columns[store.Basin] = ids; tile.Arrival != nil {
		columns[basin.ArrivalArray] = tile.Arrival
	}
	return columns, nil
}

// basinsView is the small picture of the basins at a pixel's parameters.
type basinsView struct {
	X       store.Axis   `json:"x"`
	Y       store.Axis   `json:"y"`
	Image   []byte       `json:"image"`  // a PNG file
	Points  [][2]float64 `json:"points"` // of the attractors
	Legend  []entry      `json:"legend"`
	Command string       `json:"command"`
}

func (v *Viewer) basinsAt(ctx context.Context, q *query) (any, error) {
	const side = 96
	at, s := q.place(q.Get("at"), tileSide), v.setting(q)
	if q.err != nil {
		return nil, q.err
	}
	plan, err := v.basinsJob(s.with(v.axisValues(v.gridAt(at, 1, s))), side).Resolve()
	if err != nil {
		return nil, err
	}
	l, err := v.newLabeller(ctx, plan, nil)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	size := image.Pt(plan.X.Size, plan.Y.Size)
	columns, err := l.Count(ctx, size.X*size.Y, plan.Inputs(image.Rectangle{Max: size}))
	if err != nil {
		return nil, err
	}

	spec := plan.Spec()
	basin.Work{Plan: plan}.Layout(&spec)
	layer, err := figure.NewLayer(&spec, store.Basin, nil, figure.NoSample)
	if err != nil {
		return nil, err
	}
	png, counts, err := layer.Encode(blockOf(columns, 1), size)
	if err != nil {
		return nil, err
	}
	full := plan.Job
	full.Width, full.Height = 0, 0
	view := basinsView{X: plan.X, Y: plan.Y, Image: png, Command: v.planeCommand(full)}
	view.describe(l.attractors, plan.Axes, counts, size.X*size.Y)
	view.Legend = append(view.Legend, entriesOf(figure.ClassEntries(layer.Palette, counts))...)
	return view, nil
}

// describe adds the points and the legend of the first attractors.
func (b *basinsView) describe(attractors []*attractor.Attractor, axes []syntax.Var, counts []int64, pixels int) {
	const mostListed, mostPoints = 12, 400
	for i, a := range attractors[:min(len(attractors), mostListed)] {
		label := fmt.Sprintf("%s, %.1f%%", a.Kind(), 100*float64(counts[figure.FirstValue+i+1])/float64(pixels))
		b.Legend = append(b.Legend, entry{Label: label, Colour: cssColour(figure.BasinColour(i + 1))})
		for _, point := range a.Points[:min(len(a.Points), mostPoints)] {
			shown := [2]float64{point[axes[0].Index], b.Y.At(0.5)}
			if len(axes) > 1 {
				shown[1] = point[axes[1].Index]
			}
			b.Points = append(b.Points, shown)
		}
	}
	if more := len(attractors) - mostListed; more > 0 {
		b.Legend = append(b.Legend, entry{Label: fmt.Sprintf("and %d more", more)})
	}
}

// basinsJob returns the basins at these values, over the first two states that
// have a range. A state without one is varied around its start.
func (v *Viewer) basinsJob(values setting, side int) job.Job {
	j := v.plan.JobWith(values)
	j.Basins, j.Sweep, j.Starts, j.Seed, j.Observe, j.Shade, j.Box = true, job.NoSweep, 0, 0, nil, false, 0
	env := v.plan.System.Resolve(setting(v.plan.Fixed).with(values))
	var ranged, others []job.Axis
	for _, state := range v.plan.States() {
		axis := job.Axis{Name: v.plan.System.Name(state)}
		if axis.Lo, axis.Hi, _ = env.Range(state); axis.Lo == axis.Hi {
			axis.Hi = env.Period(state.Index)
		}
		if axis.Lo < axis.Hi {
			ranged = append(ranged, axis)
		} else {
			axis.Lo, axis.Hi = around(env.Value(state))
			others = append(others, axis)
		}
	}
	axes := append(append(ranged, others...), job.Axis{})
	j.X, j.Y, j.Width, j.Height = axes[0], axes[1], side, side
	if j.Y.Name == "" {
		j.Width, j.Height = 4*side, 1
	}
	delete(j.Start, j.X.Name)
	delete(j.Start, j.Y.Name)
	return j
}

// around returns a range for a value that has none.
func around(value float64) (lo, hi float64) {
	if value == 0 {
		return -1, 1
	}
	return min(0, 2*value), max(0, 2*value)
}
