package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/internal/viewer"
)

func init() {
	register(command{
		name:    "view",
		args:    "DIR|MODEL",
		summary: "explore a result, or a model, in the browser",
		about: "It prints an address on this machine, and serves it until Ctrl-C. Zooming past the\n" +
			"stored pixels computes new ones. The flags that describe a plane are for a MODEL.",
		examples: []string{
			"dynatlas view henon",
			"dynatlas view henon -x x -y y --set a=1.07",
			"dynatlas view out/demo --port 8642",
		},
		define: defineView,
	})
}

func defineView(flags *pflag.FlagSet) action {
	var j atlas.Job
	var o atlas.Options
	port := flags.Int("port", 0, "listen on port `N` (default: any free one)")
	plane := pflag.NewFlagSet("plane", pflag.ContinueOnError)
	plane.SortFlags = false
	jobFlags(plane, job.View, &j)
	flags.AddFlagSet(plane)
	engineFlags(flags, &o)

	return func(ctx context.Context, c *console, args []string) error {
		if *port < 0 || *port > 65535 {
			return usage.Errorf("the port is %d, outside the limit of 1 to 65535", *port)
		}
		var given []string
		plane.VisitAll(func(f *pflag.Flag) {
			if f.Changed {
				given = append(given, "--"+f.Name)
			}
		})
		v, err := viewer.Open(args[0], j, given, o)
		if err != nil {
			return err
		}
		defer v.Close()
		return v.Serve(ctx, *port, func(address string) error {
			return c.print(&report.View{Address: address}, "Open that address in a browser. Ctrl-C stops the viewer.")
		})
	}
}
