package atlas

import (
	"cmp"
	"context"

	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// DefaultDoubling is the period up to which [Points] and [Curves] follow doubled cycles.
const DefaultDoubling = 8

type (
	// PointsReport is the report of [Points].
	PointsReport = report.Points
	// PeriodicOrbit is a cycle, with its stability.
	PeriodicOrbit = bifurcation.Cycle
	// Bifurcation is a point at which a cycle changes its stability.
	Bifurcation = bifurcation.Bifurcation
	// BifurcationType is a word such as "flip".
	BifurcationType = bifurcation.Type
	// Coverage says whether a list may lack entries, and why.
	Coverage = bifurcation.Coverage
)

// PointsOptions say which cycles to find.
type PointsOptions struct {
	Options      // only checked, since the search needs no engine
	Period  int  // the least period of the cycles; 0 for fixed points
	All     bool // also list what breaks the model's constraints, and each symmetric copy
}

// Points finds the cycles of one period, stable or not. If j.X names a
// parameter, it also locates their bifurcations along it, and those of the
// cycles that they double into, up to j.MaxPeriod or else [DefaultDoubling].
func Points(ctx context.Context, j Job, o PointsOptions) (*PointsReport, error) {
	j.MaxPeriod = cmp.Or(j.MaxPeriod, new(DefaultDoubling))
	family, err := job.Job(j).Family()
	if err != nil {
		return nil, err
	}
	r := &PointsReport{States: family.Names(family.States()), Period: cmp.Or(o.Period, 1), All: o.All, Coverage: Coverage{Complete: true}}
	if err := cmp.Or(o.request().Check(), checkPeriod("period", r.Period), family.CheckSteps("period", max(r.Period, *j.MaxPeriod), 1)); err != nil {
		return nil, err
	}
	m := bifurcation.Map{System: family.System, Fixed: family.Fixed}
	if j.X.Name != "" {
		axis, v, err := family.LoneAxis(1)
		if err != nil {
			return nil, err
		} else if v.IsState {
			return nil, usage.Errorf("%s is a state, and bifurcations lie along a parameter", axis.Name)
		}
		r.Axis, r.At = Axis{Name: axis.Name, Lo: axis.Lo, Hi: axis.Hi, Log: axis.Log}, family.Env().Value(v)
		options := bifurcation.AlongOptions{Period: r.Period, MaxPeriod: *j.MaxPeriod, All: o.All}
		if r.Bifurcations, r.Coverage, err = bifurcation.Along(ctx, m, bifurcation.Axis{Axis: axis, Var: v}, options); err != nil {
			return nil, err
		}
	}
	cycles, coverage, err := bifurcation.Cycles(ctx, m, r.Period)
	if err != nil {
		return nil, err
	}
	r.Cycles = cycles
	r.Add(coverage)
	return r, nil
}

func checkPeriod(name string, period int) error {
	if period < 1 || period > job.MaxPeriod {
		return usage.Errorf("%s is %d, outside the limit of 1 to %d", name, period, job.MaxPeriod)
	}
	return nil
}
