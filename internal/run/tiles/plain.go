package tiles

import (
	"context"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Plain is the Work of one independent orbit a pixel.
type Plain struct{ Plan *job.Plan }

// Layout implements Work.
func (Plain) Layout(*store.Spec) {}

// Merge implements Work.
func (Plain) Merge(context.Context, *store.Store, orbit.Engine) error { return nil }

// Start implements Work.
func (w Plain) Start(ctx context.Context, s *store.Store, engine orbit.Engine) (Worker, error) {
	solver := orbit.NewSolver(engine, w.Plan.Problem(w.Plan.Axes...))
	return plainWorker{solver, w.Plan, s.Tiles, engine.Device().Batch}, solver.Prepare(ctx)
}

type plainWorker struct {
	*orbit.Solver
	plan   *job.Plan
	tiling store.Tiling
	batch  int
}

// mostGrouped bounds the pixels of one call, and with them the results that wait in memory.
const mostGrouped = 1 << 20

// fewestGrouped tiles share the passes of refinement, whose dispatches cost a GPU as much for few orbits as for many.
const fewestGrouped = 4

// groupSize fills a large GPU, which one tile would not.
func (w plainWorker) groupSize() int {
	if w.batch == 0 {
		return 1
	}
	tile := int(Pixels(w.tiling, []int{0}))
	return min(max(w.batch, fewestGrouped*tile), mostGrouped) / tile
}

func (w plainWorker) Tile(ctx context.Context, tile int) (store.Columns, error) {
	return groupOfOne(ctx, w, tile)
}

func (w plainWorker) group(ctx context.Context, tiles []int, advance func(int64)) (computed, error) {
	pixels, ends := make(orbit.Pixels, len(tiles)), []int{0}
	for i, tile := range tiles {
		r := w.tiling.Rect(tile)
		if pixels[i].X = w.plan.X.Values(r.Min.X, r.Max.X); len(w.plan.Axes) > 1 {
			pixels[i].Y = w.plan.Y.Values(r.Min.Y, r.Max.Y)
		}
		ends = append(ends, ends[i]+r.Dx()*r.Dy())
	}
	results, err := w.SolvePixels(ctx, pixels)
	if err != nil {
		return computed{}, err
	}
	columns := make([]store.Columns, len(tiles))
	for i := range columns {
		columns[i] = store.OrbitColumns(results.Part(ends[i], ends[i+1]), w.plan.Job.Observe)
	}
	advance(int64(pixels.Count()))
	return computed{columns, results.Release}, nil
}
