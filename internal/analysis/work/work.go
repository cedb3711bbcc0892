// Package work chooses how the tiles of a job are computed.
package work

import (
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/analysis/multistart"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
)

// Of returns the kind of work that a plan calls for. host gives the engine that
// follows single orbits for a device.
func Of(plan *job.Plan, host func(device orbit.Engine) orbit.Engine) tiles.Work {
	switch j := plan.Job; {
	case j.Basins:
		return basin.Work{Plan: plan, Host: host}
	case j.Starts > 0:
		return multistart.Work{Plan: plan, Host: host}
	case j.Sweep != job.NoSweep:
		return tiles.Sweep{Plan: plan}
	}
	return tiles.Plain{Plan: plan}
}
