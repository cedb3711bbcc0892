package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

const defaultColumnPoints = 800

func init() {
	register(command{
		name:    "diagram",
		args:    "MODEL",
		summary: "draw the orbit diagram along an axis, with exponents and bifurcations",
		about:   `The folder gets diagram.png, and its numbers in diagram.csv, exponents.csv and bifurcations.csv.`,
		examples: []string{
			"dynatlas diagram logistic",
			"dynatlas diagram sis_standard -x h=7:9 --show S,I -o hopf",
			"dynatlas diagram henon -x a=1:1.1 --sweep both -o hysteresis",
		},
		define: defineDiagram,
	})
}

// diagramOptions holds the flags of diagram.
type diagramOptions struct {
	pictureOptions
	job     atlas.Job
	request diagram.Request
	within  *atlas.Range
	engine  engine.Request
}

func defineDiagram(flags *pflag.FlagSet) action {
	o := &diagramOptions{request: diagram.Request{Points: defaultColumnPoints}}
	jobFlags(flags, job.Diagram, &o.job)
	positiveFlag(flags, "points", fmt.Sprintf("draw `N` points a column (default %d)", defaultColumnPoints), &o.request.Points)
	rangeFlag(flags, "the `LO:HI` of what is drawn (default: all of it)", &o.within)
	o.define(flags, "the folder `DIR` for the result (default: MODEL-diagram)", "(default: the first state)")
	requestFlags(flags, &o.engine)
	return o.run
}

func (o *diagramOptions) run(ctx context.Context, c *console, args []string) (err error) {
	r := o.request
	r.Sweep = o.job.Sweep
	if r.Family, err = loadFamily(args[0], o.job); err != nil {
		return err
	}
	if r.Axis, r.Var, err = r.Family.LoneAxis(cmp.Or(o.job.Width, job.DefaultColumns)); err != nil {
		return err
	}
	if r.Show, err = diagram.Quantities(r.Family, o.show); err != nil {
		return err
	}
	if err := r.Check(); err != nil {
		return err
	}
	e, err := engine.Open(o.engine)
	if err != nil {
		return err
	}
	defer e.Close()
	o.Dir = cmp.Or(o.Dir, r.Family.Job.Model.Name()+"-diagram")
	files, err := o.ClaimDiagram(o.options)
	if err != nil {
		return err
	}
	meter := c.progress("computing")
	d, err := diagram.Compute(ctx, e, r, meter.update)
	meter.close()
	if err != nil {
		return err
	}
	if err := o.SaveDiagram(ctx, o.options, d, o.within, o.job.Height); err != nil {
		return err
	}
	return printDiagram(c, d, e.Device(), files)
}

func printDiagram(c *console, d *diagram.Diagram, device orbit.Device, files []string) error {
	var classes object
	var shares []string
	for class, count := range d.Classes() {
		if count > 0 {
			classes = append(classes, member{orbit.Class(class).String(), count})
			shares = append(shares, fmt.Sprintf("%d %s", count, orbit.Class(class)))
		}
	}
	return c.result(object{
		{"backend", device.Backend}, {"device", device.Name}, {"software", device.Software},
		{"columns", d.Axis.Size}, {"classes", classes}, {"bifurcations", bifurcationObjects(d.Bifurcations)}, {"files", files},
	}, func(w io.Writer) {
		fmt.Fprintf(w, "Columns: %s, on %s\n\n", strings.Join(shares, ", "), engine.Describe(device))
		if !d.Var.IsState {
			printBifurcations(w, d.Axis, d.Family.Names(d.Family.States()), d.Bifurcations)
			fmt.Fprintln(w)
		}
		fmt.Fprintf(w, "Wrote %s\n", strings.Join(files, ", "))
	})
}
