package runner

import (
	"context"
	"image"
	"time"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

const (
	// hugeSteps is the work above which a timed sample is worth its cost: some
	// tens of seconds for a small map on a laptop.
	hugeSteps = 1e11

	// The sample grows until it takes longEnough, or fills any device.
	longEnough, tooLong           = 150 * time.Millisecond, 1500 * time.Millisecond
	smallestSample, largestSample = 16, 512 // pixels a side
)

// Forecast is what a run is about to do.
type Forecast struct {
	Size    job.Size
	Atlases int
	Share   float64 // of all their pixels
	Devices []orbit.Device
	Bytes   int64

	// Seconds is 0 unless the run is huge. It is a lower bound if AtLeast.
	Seconds float64
	AtLeast bool
}

func (r *run) forecast(ctx context.Context, pixels int64) (Forecast, error) {
	plan := r.Atlases[0].plan
	f := Forecast{Size: r.job.Size(), Atlases: len(r.Atlases), Devices: r.Devices}
	f.Share = float64(pixels) / float64(r.Atlases[0].spec.Pixels()) / float64(f.Atlases)
	for _, a := range r.Atlases {
		f.Bytes += a.bytesToWrite()
	}
	orbits := float64(pixels) * float64(max(r.job.Starts, 1))
	if orbits*float64(plan.System.Timing().Steps(plan.Budget.Transient+plan.Budget.Steps)) < hugeSteps {
		return f, nil
	}
	seconds, atLeast, err := timeOneOrbit(ctx, plan, r.engines[0])
	f.Seconds, f.AtLeast = seconds*orbits/float64(len(r.engines)), atLeast
	return f, err
}

// timeOneOrbit times a coarse grid over the whole plane. If even the coarsest
// takes too long, it returns a lower bound.
func timeOneOrbit(ctx context.Context, plan *job.Plan, e orbit.Engine) (seconds float64, atLeast bool, err error) {
	solver := orbit.NewSolver(e, plan.Problem(plan.Axes...))
	if err := solver.Prepare(ctx); err != nil {
		return 0, false, err
	}
	defer solver.Close()
	limited, cancel := context.WithTimeout(ctx, tooLong)
	defer cancel()
	coarse := *plan
	for side := smallestSample; ; side *= 2 {
		coarse.X.Size, coarse.Y.Size = side, side
		start := time.Now()
		_, err := solver.Solve(limited, side*side, coarse.Inputs(image.Rect(0, 0, side, side)))
		elapsed := time.Since(start)
		if atLeast = err != nil && limited.Err() != nil; atLeast {
			err = ctx.Err()
		}
		if err != nil || atLeast || elapsed >= longEnough || side == largestSample {
			return elapsed.Seconds() / float64(side*side), atLeast, err
		}
	}
}
