package main

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

func init() {
	register(command{
		name:    "batch",
		args:    "MODEL FILE",
		summary: "compute one orbit for each row of a table, and check the results it brings",
		about: "Columns named after parameters and states give their values. Columns class, period,\n" +
			"lyapunov1, ... are checked. The output is the table with our results and a verdict.\n" +
			"The exit status is 3 if a row disagrees, and else 2 if a row cannot be read.",
		examples: []string{
			"dynatlas batch henon results.csv -o checked.csv",
			"dynatlas batch henon results.csv -o checked.csv --set b=0.3 --transient 1e4 --steps 1e5",
		},
		define: func(flags *pflag.FlagSet) action {
			var j atlas.Job
			var o atlas.BatchOptions
			flags.StringVarP(&o.File, "output", "o", "", "the CSV `FILE` to write (default: standard output, or none with --json)")
			jobFlags(flags, job.Batch, &j)
			flags.Func("tolerance", "the error `E` allowed in an exponent (default: that of a mean over --steps steps)", func(text string) (err error) {
				if o.Tolerance, err = job.ParseNumber(text); err == nil && o.Tolerance <= 0 {
					err = usage.Errorf("it must be positive")
				}
				return err
			})
			engineFlags(flags, &o.Options)
			flags.BoolVar(&o.Force, "force", false, "replace the output file if it exists")
			return func(ctx context.Context, c *console, args []string) error {
				o.Table = args[1]
				return runBatch(ctx, c, args[0], j, o)
			}
		},
	})
}

func runBatch(ctx context.Context, c *console, modelName string, j atlas.Job, o atlas.BatchOptions) (err error) {
	if o.Table == "-" {
		if modelName == "-" {
			return usage.Errorf("the model and the table cannot both come from standard input")
		}
		o.Table, o.From = "stdin", c.stdin
	}
	if j.Model, err = c.loadModel(modelName); err != nil {
		return err
	}
	summary := &console{stdout: c.stdout, json: c.json}
	if o.File == "-" || o.File == "" && !c.json {
		if o.To, err = c.stream("csv"); err != nil {
			return err
		}
		summary.stdout = c.stderr // the table has standard output
	}
	meter := c.watch("checking", &o.Options)
	r, err := atlas.Batch(ctx, j, o)
	if meter.close(); err != nil {
		return err
	}
	fmt.Fprint(c.stderr, r.Warnings())
	switch err := summary.print(r); {
	case err != nil:
		return err
	case r.Disagree > 0:
		return errDisagreement
	case r.Errors > 0:
		return usage.Errorf("%s of %d could not be read; the others were computed", report.RowCount(r.Errors), r.Rows)
	}
	return nil
}
