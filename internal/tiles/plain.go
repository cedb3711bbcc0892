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
	solver, err := engine.Compile(ctx, w.Plan.Problem(w.Plan.Axes...))
	if err != nil {
		return nil, err
	}
	return plainWorker{solver, w.Plan, s.Tiles}, nil
}

type plainWorker struct {
	orbit.Solver
	plan   *job.Plan
	tiling store.Tiling
}

func (w plainWorker) Tile(ctx context.Context, tile int) (store.Columns, error) {
	r := w.tiling.Rect(tile)
	results, err := w.Solve(ctx, r.Dx()*r.Dy(), w.plan.Inputs(r))
	if err != nil {
		return nil, err
	}
	return store.OrbitColumns(results, w.plan.Job.Observe), nil
}
