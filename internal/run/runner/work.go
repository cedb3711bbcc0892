package runner

import (
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/analysis/multistart"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
)

// WorkOf returns the kind of work that a plan calls for.
func WorkOf(plan *job.Plan, threads int) tiles.Work {
	host := engine.Request{Threads: threads}.Host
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
