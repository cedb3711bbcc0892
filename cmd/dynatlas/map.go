package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/job"
)

func init() {
	register(command{
		name:    "map",
		args:    "MODEL",
		summary: "compute the atlas of periods and Lyapunov exponents over a plane",
		about: `The folder gets the store atlas.zarr, the figures, and job.toml, which reproduces
the result. Repeating the command of an unfinished run resumes it.`,
		examples: []string{
			"dynatlas map henon",
			"dynatlas map henon -x a=1:1.6 -y b=0.1:0.3 --size 2048x1024 -o shrimps",
			"dynatlas map circle --observe rotation -o tongues",
		},
		define: defineMap,
	})
}

func defineMap(flags *pflag.FlagSet) action {
	var j atlas.Job
	var options atlas.RunOptions
	jobFlags(flags, job.Map, &j)
	runnerFlags(flags, "MODEL-atlas", &options)
	return func(ctx context.Context, c *console, args []string) error {
		return runModel(ctx, c, args[0], "-atlas", j, options)
	}
}
