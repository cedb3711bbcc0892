package atlas

import (
	"cmp"
	"context"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
	"github.com/dynatlas/dynatlas/internal/analysis/single"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/report"
)

// mostDefaultPoints keeps a long measurement from writing a long file unasked.
const mostDefaultPoints = 50_000

// OrbitOptions are the options of Orbit.
type OrbitOptions struct {
	Options

	// Starts, if not empty, takes the place of the job's Start, with an orbit for each.
	Starts []map[string]float64

	// Output, if it has a Dir, asks for the points, a time series and a phase
	// portrait. The fields below concern those.
	Output
	Show      []string // states, observables or expressions; nil for the states
	Skip      *int     // the step of the first point; nil for the end of the transient
	Points    int      // 0 for as many as are measured, up to 50,000
	Window    int      // the points that the time series shows; 0 to suit the orbit
	EveryStep bool     // with a clock, keep every step and not one a forcing period
}

type (
	// OrbitReport is the report of [Orbit].
	OrbitReport = report.Orbits
	// OneOrbit is the part of it that concerns one start.
	OneOrbit = report.Orbit
	// Outcome is what an orbit does.
	Outcome = single.Outcome
	// Observed is a summary of an observable, such as its mean.
	Observed = single.Value
)

// Orbit classifies the one orbit that the values in j give, by the same method as a pixel.
func Orbit(ctx context.Context, j Job, o OrbitOptions) (_ *OrbitReport, err error) {
	if len(o.Starts) == 0 {
		o.Starts = []map[string]float64{j.Start}
	}
	families := make([]*job.Family, len(o.Starts))
	for i := range families {
		j.Start = o.Starts[i]
		if families[i], err = job.Job(j).Family(); err != nil {
			return nil, err
		}
	}
	e, err := engine.Open(o.request())
	if err != nil {
		return nil, err
	}
	defer e.Close()
	r := &OrbitReport{MaxPeriod: families[0].MaxPeriod}
	var tracks *diagram.Orbits
	if o.Dir != "" {
		if tracks, err = o.tracks(families[0]); err != nil {
			return nil, err
		}
		if r.Files, err = o.claim(o.Options, []string{"series", "portrait"}, []string{diagram.OrbitTable}); err != nil {
			return nil, err
		}
	}
	for _, f := range families {
		outcome, err := o.follow(ctx, e, f, tracks)
		if err != nil {
			return nil, err
		}
		r.Each = append(r.Each, OneOrbit{Start: f.Env().State, Outcome: outcome, Device: report.DeviceOf(e.Device())})
		if outcome.Class == Unresolved {
			r.Advice = []string{"This budget cannot tell. Try " + report.LongerBudget(f) + "."}
		}
	}
	if r.Outcome, r.Device = r.Each[0].Outcome, r.Each[0].Device; len(r.Each) == 1 {
		r.Each = nil
	}
	return r, o.saveTracks(tracks)
}

// tracks checks the options that concern the files, and returns what gathers the points.
func (o OrbitOptions) tracks(f *job.Family) (_ *diagram.Orbits, err error) {
	usual := min(f.Budget.Steps, max(1, f.System.Timing().Iterates(mostDefaultPoints)))
	tracks := &diagram.Orbits{Points: cmp.Or(o.Points, max(o.Window, usual)), Window: o.Window, EveryStep: o.EveryStep}
	if tracks.Show, err = diagram.Quantities(f, o.Show); err != nil {
		return nil, err
	}
	return tracks, cmp.Or(f.CheckSteps("skip", *cmp.Or(o.Skip, new(0)), 0), tracks.Check(f, len(o.Starts)), f.CheckSteps("window", o.Window, 0))
}

// follow computes the orbit of f, and adds its points to tracks unless that is nil.
func (o OrbitOptions) follow(ctx context.Context, e orbit.Engine, f *job.Family, tracks *diagram.Orbits) (Outcome, error) {
	solver := trace.New(e, *f.Problem())
	defer solver.Close()
	outcome, err := single.Classify(ctx, solver, f)
	if outcome.Period > 0 {
		cycle := reference.NewMap(f.System, f.Fixed).Cycle(outcome.State, outcome.Period)
		outcome.Cycle, outcome.Multipliers = cycle.Points, cycle.Multipliers
	}
	if err != nil || tracks == nil {
		return outcome, err
	}
	skip := 0 // an orbit that has no attractor is drawn from its start
	if outcome.Class.Bounded() {
		skip = f.Budget.Transient
	}
	return outcome, tracks.Add(ctx, solver, f, *cmp.Or(o.Skip, &skip), outcome.Period)
}

func (o OrbitOptions) saveTracks(tracks *diagram.Orbits) error {
	if tracks == nil {
		return nil
	}
	if err := tracks.SaveTable(o.Dir); err != nil || o.NoFigures {
		return err
	}
	series, portrait := figure.Orbits(tracks)
	warn := o.warnings()
	if err := o.save(series, "series", warn); err != nil {
		return err
	}
	return o.save(portrait, "portrait", warn)
}
