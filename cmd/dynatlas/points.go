package main

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/job"
)

func init() {
	register(command{
		name:    "points",
		args:    "MODEL",
		summary: "find fixed points and cycles, and their bifurcations along an axis",
		about: `The fixed points, stable or not, are those at the parameters' values. With -x every
branch is followed along the axis, and so are the cycles that flips give rise to.`,
		examples: []string{
			"dynatlas points henon",
			"dynatlas points sis_standard -x h=7:9",
			"dynatlas points logistic -x r=3.8:3.9 --period 3",
		},
		define: definePoints,
	})
}

func definePoints(flags *pflag.FlagSet) action {
	j, o := atlas.Job{MaxPeriod: new(atlas.DefaultDoubling)}, atlas.PointsOptions{}
	jobFlags(flags, job.Points, &j)
	positiveFlag(flags, "period", "look for cycles of least period `K` (default 1)", &o.Period)
	flags.BoolVar(&o.All, "all", false, "also list what breaks the model's constraints, and each symmetric copy")
	continuationFlags(flags, j.MaxPeriod, &o.Options)
	return func(ctx context.Context, c *console, args []string) (err error) {
		if j.Model, err = c.loadModel(args[0]); err != nil {
			return err
		}
		r, err := atlas.Points(ctx, j, o)
		if err != nil {
			return err
		}
		return c.print(r)
	}
}

// continuationFlags declares --max-period and, hidden, the engine's flags, which
// continuation does not need but a script may give to every command.
func continuationFlags(flags *pflag.FlagSet, maxPeriod *int, o *atlas.Options) {
	positiveFlag(flags, "max-period", fmt.Sprintf("follow doubled cycles up to period `N` (default %d)", atlas.DefaultDoubling), maxPeriod)
	hidden := pflag.NewFlagSet("", pflag.ContinueOnError)
	engineFlags(hidden, o)
	hidden.VisitAll(func(f *pflag.Flag) { f.Hidden = true })
	flags.AddFlagSet(hidden)
}
