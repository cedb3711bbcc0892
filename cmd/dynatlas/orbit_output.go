package main

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

const (
	maxOrbitStarts = 64

	// mostDefaultPoints keeps a long measurement from writing a long file unasked.
	mostDefaultPoints = 50_000
)

// startsFlag declares a --start that begins another orbit when it names a state again.
func startsFlag(flags *pflag.FlagSet, starts *[]map[string]float64) {
	*starts = []map[string]float64{{}}
	flags.Func("start", "start values, as `NAME=VALUE,...`; naming a state again begins another orbit", func(text string) error {
		values := map[string]float64{}
		if err := job.ParseAssignments(text, values); err != nil {
			return err
		}
		last := (*starts)[len(*starts)-1]
		if !slices.ContainsFunc(slices.Collect(maps.Keys(values)), func(name string) bool { _, ok := last[name]; return ok }) {
			maps.Copy(last, values)
		} else if *starts = append(*starts, values); len(*starts) > maxOrbitStarts {
			return fmt.Errorf("the limit is %d starts; batch takes any number", maxOrbitStarts)
		}
		return nil
	})
}

// orbitOutput holds the flags of orbit that concern its files.
type orbitOutput struct {
	pictureOptions
	orbits diagram.Orbits
	skip   *int
	flags  *pflag.FlagSet
	files  []string
}

func (o *orbitOutput) declare(flags *pflag.FlagSet) {
	o.flags = flags
	o.define(flags, "save a time series, a phase portrait and the points in the folder `DIR`", "(default: the states)")
	countFlag(flags, "skip", "begin the pictures at step `N` (default: after the transient)", func(n int) { o.skip = &n })
	positiveFlag(flags, "points", "save and draw `N` points (default: as many as --steps, up to 50000)", &o.orbits.Points)
	positiveFlag(flags, "window", "show the first `N` of them in the time series (default: 120, or three periods)", &o.orbits.Window)
	flags.BoolVar(&o.orbits.EveryStep, "every-step", false, "with a clock, keep every step and not one a forcing cycle")
}

// prepare checks the flags, and claims the files if there are to be any.
func (o *orbitOutput) prepare(family *job.Family, starts int) (err error) {
	if o.Dir == "" {
		for _, name := range []string{"show", "format", "title", "skip", "points", "window", "every-step"} {
			if o.flags.Changed(name) {
				return usage.Errorf("--%s concerns the pictures; name their folder with -o", name)
			}
		}
		return nil
	}
	if o.orbits.Points == 0 {
		o.orbits.Points = max(o.orbits.Window, min(family.Budget.Steps, max(1, family.System.Timing().Iterates(mostDefaultPoints))))
	}
	if o.orbits.Show, err = diagram.Quantities(family, o.show); err != nil {
		return err
	}
	if o.skip != nil {
		if err := family.CheckSteps("skip", *o.skip, 0); err != nil {
			return err
		}
	}
	if err := o.orbits.Check(family, starts); err != nil {
		return err
	}
	o.files, err = o.ClaimOrbits(o.options)
	return err
}

// add traces an orbit. One that has no attractor is drawn from its start.
func (o *orbitOutput) add(ctx context.Context, solver *orbit.Solver, family *job.Family, class orbit.Class, period int) error {
	if o.Dir == "" {
		return nil
	}
	skip := 0
	if o.skip != nil {
		skip = *o.skip
	} else if class.Bounded() {
		skip = family.Budget.Transient
	}
	return o.orbits.Add(ctx, solver, family, skip, period)
}

// finish saves the files, and returns the summary of all the orbits. Its keys
// are those of the first, and with several starts "orbits" lists each.
func (o *orbitOutput) finish(families []*job.Family, each []*summary) (*summary, error) {
	all := each[0]
	if len(each) > 1 {
		all = &summary{json: slices.Clone(each[0].json)}
		var objects []object
		for i, s := range each {
			start := families[i].Env().State
			if i > 0 {
				all.text.WriteString("\n")
			}
			all.line("Start", pointText(families[i].Names(families[i].States()), start))
			all.text.WriteString(s.text.String())
			all.advice = slices.Compact(append(all.advice, s.advice...))
			objects = append(objects, append(object{{"start", start}}, s.json...))
		}
		all.add("orbits", objects)
	}
	if o.Dir == "" {
		return all, nil
	}
	all.add("files", o.files)
	all.line("Files", o.files...)
	return all, o.SaveOrbits(o.options, &o.orbits)
}
