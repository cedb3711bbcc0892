package runner

import (
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/tiles"
	"github.com/dynatlas/dynatlas/internal/usage"
)

// workOf returns the kind of work that a plan calls for.
func workOf(plan *job.Plan) (tiles.Work, error) {
	switch j := plan.Job; {
	case j.Command == job.Basins || j.Starts > 0:
		return nil, usage.Errorf("this build computes no basins")
	case j.Sweep != job.NoSweep:
		return tiles.Sweep{Plan: plan}, nil
	}
	return tiles.Plain{Plan: plan}, nil
}
