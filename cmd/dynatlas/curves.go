package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

const defaultRegions = 12

func init() {
	register(command{
		name:    "curves",
		args:    "DIR",
		summary: "continue bifurcation curves across an atlas, and draw them over it",
		about: `The curves are those of the fixed points, of the cycles that they double into, and of
the cycles of the largest periodic regions. They are kept with the atlas, in place of
earlier ones, and written to curves.csv and curves.png in its folder.`,
		examples: []string{
			"dynatlas curves henon-atlas",
			"dynatlas curves henon-atlas --regions 30 --unstable",
		},
		define: defineCurves,
	})
}

func defineCurves(flags *pflag.FlagSet) action {
	o := curves.Options{Regions: defaultRegions, MaxPeriod: defaultDoubling}
	countFlag(flags, "regions", fmt.Sprintf("outline the `N` largest periodic regions (default %d)", defaultRegions), func(n int) { o.Regions = n })
	doublingFlag(flags, &o.MaxPeriod)
	flags.BoolVar(&o.Unstable, "unstable", false, "also keep the curves of cycles that are unstable on both sides")
	noFigures := flags.Bool("no-figures", false, "draw no figures")
	force := flags.Bool("force", false, "replace files of the same names that this command did not write")
	request := idleEngineFlags(flags)
	return func(ctx context.Context, c *console, args []string) error {
		if o.Regions < 0 {
			return usage.Errorf("regions is %d, and must be at least 0", o.Regions)
		}
		if err := cmp.Or(request.Check(), checkPeriod("max-period", o.MaxPeriod)); err != nil {
			return err
		}
		s, err := openStore(args[0])
		if err != nil {
			return err
		}
		if earlier, err := curves.Load(s); earlier == nil && err == nil && !*force {
			for _, name := range slices.Concat(curves.Tables, figure.CurvesFiles()) {
				if _, err := os.Lstat(filepath.Join(s.Dir, name)); err == nil {
					return usage.Errorf("%s exists, and this atlas has no curves yet; move it, or give --force to replace it", filepath.Join(s.Dir, name))
				}
			}
		}
		set, err := curves.Find(ctx, s, o)
		if err != nil {
			return err
		}
		files, err := set.Save(s)
		if err != nil {
			return err
		}
		if !*noFigures {
			pictures, err := figure.Curves(ctx, s, set, figure.Options{})
			if err != nil {
				return err
			}
			files = append(pictures, files...)
		}
		result := struct {
			*curves.Set
			Files []string `json:"files"`
		}{set, files}
		return c.result(result, func(w io.Writer) { printCurves(w, s, set, files) })
	}
}

func printCurves(w io.Writer, s *store.Store, set *curves.Set, files []string) {
	place := func(at [2]float64) string { return fmt.Sprintf("%.6g, %.6g", at[0], at[1]) }
	remark := map[bool]string{false: "unstable on both sides"}
	rows := [][]string{{"curve", "type", "period", fmt.Sprintf("from %s, %s", s.X.Name, s.Y.Name), "to", ""}}
	for i, c := range set.Curves {
		rows = append(rows, []string{fmt.Sprint(i + 1), string(c.Type), fmt.Sprint(c.Period), place(c.Points[0]), place(c.Points[len(c.Points)-1]), remark[c.Attracting]})
	}
	printRows(w, "Curves", rows)
	rows = [][]string{{"type", "period", s.X.Name, s.Y.Name, ""}}
	for _, p := range set.Specials {
		rows = append(rows, []string{p.Type, fmt.Sprint(p.Period), fmt.Sprintf("%.7g", p.At[0]), fmt.Sprintf("%.7g", p.At[1]), remark[p.Attracting]})
	}
	fmt.Fprintln(w)
	printRows(w, "Points of codimension two", rows)
	printNotes(w, set.Notes)
	fmt.Fprintf(w, "\nWrote %s\n", strings.Join(files, ", "))
}
