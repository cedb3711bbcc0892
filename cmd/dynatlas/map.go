package main

import "github.com/dynatlas/dynatlas/internal/job"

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
		define: defineAtlas(job.Map, "-atlas"),
	})
}
