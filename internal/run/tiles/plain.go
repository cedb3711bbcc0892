package tiles

import (
	"context"
	"image"
	"slices"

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

// groupSize fills a large GPU, which one tile would not.
func (w plainWorker) groupSize() int {
	return min(w.batch, mostGrouped) / int(Pixels(w.tiling, []int{0}))
}

func (w plainWorker) Tile(ctx context.Context, tile int) (store.Columns, error) {
	return groupOfOne(ctx, w, tile)
}

func (w plainWorker) group(ctx context.Context, tiles []int, advance func(int64)) ([]store.Columns, error) {
	inputs := w.plan.Inputs(w.tiling.Rect(tiles[0]))
	ends, pixels := []int{0, len(inputs[0])}, Pixels(w.tiling, tiles)
	for i, column := range inputs {
		inputs[i] = slices.Grow(column, int(pixels)-len(column))
	}
	for _, tile := range tiles[1:] {
		for i, column := range w.plan.Inputs(w.tiling.Rect(tile)) {
			inputs[i] = append(inputs[i], column...)
		}
		ends = append(ends, len(inputs[0]))
	}
	sizes := make([]image.Point, len(tiles))
	for i, tile := range tiles {
		sizes[i] = w.tiling.Rect(tile).Size()
	}
	results, err := w.SolveTiles(ctx, len(inputs[0]), inputs, sizes)
	if err != nil {
		return nil, err
	}
	columns := make([]store.Columns, len(tiles))
	for i := range columns {
		columns[i] = store.OrbitColumns(results.Part(ends[i], ends[i+1]), w.plan.Job.Observe)
	}
	advance(pixels)
	return columns, nil
}
