package viewer

import (
	"context"
	"errors"
	"image"
	"io/fs"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// A labeller gives starts the ids of their attractors. All that the page shows of
// one plane takes them from one labeller, so that an attractor has one number and colour.
type labeller struct {
	*basin.Assigner
	plan   *job.Plan
	basins []basin.Basin // by id
	ids    []int32       // by label; 0 for none

	overview *basin.Tile // of the whole window, coarsely
	size     image.Point // of the overview
}

// overviewSide is enough to see the basins, and to rank them.
const overviewSide = 96

// newLabeller surveys the plan's window, unless it is given a catalogue. Without a
// summary it numbers the attractors as a run does, but by their shares of the overview.
func (v *scene) newLabeller(ctx context.Context, plan *job.Plan, catalogue *attractor.Catalogue, summary *basin.Summary) (_ *labeller, err error) {
	if catalogue == nil {
		if catalogue, err = basin.WindowOf(plan).Survey(ctx, v.host); err != nil {
			return nil, err
		}
	}
	l, coarse := &labeller{plan: plan, size: image.Pt(overviewSide, overviewSide)}, *plan
	if len(plan.Axes) == 1 {
		l.size = image.Pt(4*overviewSide, 1)
	}
	if l.Assigner, err = basin.NewAssigner(ctx, v.host, v.host, basin.WindowOf(plan), catalogue, plan.Job.Shade); err != nil {
		return nil, err
	}
	coarse.X.Size, coarse.Y.Size = l.size.X, l.size.Y
	if l.overview, err = l.Assign(ctx, l.size.X*l.size.Y, coarse.Inputs(image.Rectangle{Max: l.size})); err != nil {
		l.Close()
		return nil, err
	}
	if summary == nil {
		l.rank(catalogue)
		return l, nil
	}
	l.basins, l.ids = summary.Attractors, []int32{0}
	for _, known := range catalogue.Attractors {
		l.ids = append(l.ids, int32(1+slices.IndexFunc(l.basins, func(b basin.Basin) bool { return slices.Equal(b.Points[0], known.Points[0]) })))
	}
	return l, nil
}

func (l *labeller) rank(catalogue *attractor.Catalogue) {
	pixels := slices.Repeat([]int64{1}, len(catalogue.Attractors)) // one that the overview misses needs an id too
	for _, label := range l.overview.Label {
		if label >= 1 && int(label) <= len(pixels) {
			pixels[label-1]++
		}
	}
	ranked, ids := catalogue.Known().Rank(pixels)
	l.ids = append([]int32{0}, ids...)
	for i, a := range ranked {
		l.basins = append(l.basins, basin.Basin{ID: i + 1, Attractor: *a})
	}
	for member, id := range ids {
		l.basins[id-1].Share += float64(pixels[member]-1) / float64(len(l.overview.Label))
	}
}

// storedLabeller returns the labeller of the stored pixels, which has their ids once those are merged.
func (v *scene) storedLabeller(ctx context.Context, plan *job.Plan, merged bool) (*labeller, error) {
	catalogue, err := attractor.ReadCatalogue(v.store)
	if !merged && errors.Is(err, fs.ErrNotExist) {
		return v.newLabeller(ctx, plan, nil, nil) // the run is making the same survey
	}
	var summary *basin.Summary
	if merged && err == nil {
		summary, err = basin.ReadSummary(v.store)
	}
	if err != nil {
		return nil, err
	}
	return v.newLabeller(ctx, plan, catalogue, summary)
}

// id returns 0 for an attractor that the catalogue lacks, since tiles would not agree on one.
func (l *labeller) id(label int32) int32 {
	if label < 0 || int(label) >= len(l.ids) {
		return 0
	}
	return l.ids[label]
}

// Count labels starts.
func (l *labeller) Count(ctx context.Context, size image.Point, inputs [][]float64) (store.Columns, error) {
	count := size.X * size.Y
	tile, err := l.Assign(ctx, count, inputs)
	if err != nil {
		return nil, err
	}
	return l.columns(tile), nil
}

func (l *labeller) columns(tile *basin.Tile) store.Columns {
	ids := make([]int32, len(tile.Label))
	for i, label := range tile.Label {
		ids[i] = l.id(label)
	}
	columns := store.OrbitColumns(tile.Results, nil)
	if columns[store.Basin] = ids; tile.Arrival != nil {
		columns[basin.ArrivalArray] = tile.Arrival
	}
	return columns
}

// idsAreReady reports whether the store's basins, if it has any, are all merged.
func (v *scene) idsAreReady() bool {
	if !v.merged.Load() && v.store.IsDerived() {
		v.merged.Store(true)
	}
	return v.merged.Load()
}

// provisional reports whether the ids at a setting will give way to those of a running job.
func (v *scene) provisional(s setting) bool { return v.store != nil && len(s) == 0 && !v.idsAreReady() }

// numberLabels gives ids to stored samples that have only their tiles' labels so far.
// An attractor that a tile found for itself is pending until the finds are merged.
func (v *scene) numberLabels(ctx context.Context, s *samples) error {
	return v.useFinder(ctx, nil, func(finder attractorFinder) error {
		for i, label := range s.Values[basin.LabelArray] {
			id := finder.(*labeller).id(int32(label))
			if s.Values[store.Basin][i] = float64(id); label > 0 && id == 0 {
				s.Class[i] = orbit.Pending
			}
		}
		return nil
	})
}
