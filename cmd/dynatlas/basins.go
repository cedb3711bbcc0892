package main

import "github.com/dynatlas/dynatlas/internal/job"

func init() {
	register(command{
		name:    "basins",
		args:    "MODEL",
		summary: "find the attractors, and which of them each start in a plane reaches",
		about: `The axes are states; the others keep their start values. The folder gets the store
atlas.zarr, basins.png, attractors.csv, and job.toml, which reproduces the result.
Repeating the command of an unfinished run resumes it.`,
		examples: []string{
			"dynatlas basins henon",
			"dynatlas basins sis_logistic --set m1=2,m2=0.664 --shade -o two-cycles",
		},
		define: defineAtlas(job.Basins, "-basins"),
	})
}
