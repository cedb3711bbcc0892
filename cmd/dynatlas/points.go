package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// defaultDoubling is the period up to which doubled cycles are followed.
const defaultDoubling = 8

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
	var j atlas.Job
	period, maxPeriod := 1, defaultDoubling
	jobFlags(flags, job.Points, &j)
	positiveFlag(flags, "period", "look for cycles of least period `K` (default 1)", &period)
	doublingFlag(flags, &maxPeriod)
	request := idleEngineFlags(flags)
	return func(ctx context.Context, c *console, args []string) error {
		family, err := loadFamily(args[0], j)
		if err != nil {
			return err
		}
		if err := cmp.Or(request.Check(), checkPeriod("period", period), checkPeriod("max-period", maxPeriod),
			family.CheckSteps("period", max(period, maxPeriod), 1)); err != nil {
			return err
		}
		report := pointsReport{family: family, period: period}
		m := bifurcation.Map{System: family.System, Fixed: family.Fixed}
		if j.X.Name != "" {
			along, v, err := family.LoneAxis(1)
			if err != nil {
				return err
			}
			if v.IsState {
				return usage.Errorf("%s is a state, and bifurcations lie along a parameter", along.Name)
			}
			report.axis = &along
			if report.bifurcations, report.notes, err = bifurcation.Along(ctx, m, curves.AxisOf(along, v), period, maxPeriod); err != nil {
				return err
			}
		}
		var notes []string
		if report.cycles, notes, err = bifurcation.Cycles(ctx, m, period); err != nil {
			return err
		}
		for _, note := range notes {
			if !slices.Contains(report.notes, note) {
				report.notes = append(report.notes, note)
			}
		}
		return c.result(report.object(), report.print)
	}
}

func doublingFlag(flags *pflag.FlagSet, maxPeriod *int) {
	positiveFlag(flags, "max-period", fmt.Sprintf("follow doubled cycles up to period `N` (default %d)", defaultDoubling), maxPeriod)
}

// idleEngineFlags lets a script give every command the same engine flags.
// Continuation needs no engine, so they are only checked.
func idleEngineFlags(flags *pflag.FlagSet) *engine.Request {
	request, own := new(engine.Request), pflag.NewFlagSet("", pflag.ContinueOnError)
	requestFlags(own, request)
	own.VisitAll(func(f *pflag.Flag) { f.Hidden = true })
	flags.AddFlagSet(own)
	return request
}

func checkPeriod(name string, period int) error {
	if period > job.MaxPeriod {
		return usage.Errorf("%s is %d, outside the limit of 1 to %d", name, period, job.MaxPeriod)
	}
	return nil
}

// pointsReport is the result of points.
type pointsReport struct {
	family       *job.Family
	period       int
	cycles       []bifurcation.Cycle
	axis         *store.Axis
	bifurcations []bifurcation.Bifurcation
	notes        []string
}

func (r *pointsReport) object() object {
	var points []object
	for _, c := range r.cycles {
		point := object{
			{"point", c.Points[0]}, {"multipliers", c.Multipliers}, {"stable", c.Stable}, {"type", c.Kind},
			{"period", len(c.Points)}, {"cycle", c.Points}, {"feasible", r.feasible(c)},
		}
		if c.KindAtTotals != "" {
			point = append(point, member{"type_at_totals", c.KindAtTotals})
		}
		points = append(points, point)
	}
	return object{
		{"states", r.family.Names(r.family.States())}, {"fixed_points", points},
		{"bifurcations", bifurcationObjects(r.bifurcations)}, {"notes", r.notes},
	}
}

// feasible reports whether every step of a cycle meets the model's constraints.
func (r *pointsReport) feasible(c bifurcation.Cycle) bool {
	env, system := r.family.Env(), r.family.System
	for _, point := range c.Points {
		copy(env.State, point)
		for range system.Timing().Steps(1) {
			env.Update()
			if slices.ContainsFunc(system.Requires, func(e *syntax.Expr) bool { return env.Eval(e) == 0 }) {
				return false
			}
			env.Step()
		}
	}
	return true
}

func bifurcationObjects(all []bifurcation.Bifurcation) (objects []object) {
	orNull := func(text string) any {
		if text == "" {
			return nil
		}
		return text
	}
	for _, b := range all {
		objects = append(objects, object{
			{"type", b.Type}, {"value", b.Value}, {"period", len(b.Cycle.Points)}, {"point", b.Cycle.Points[0]},
			{"coefficient", b.Coefficient}, {"criticality", orNull(b.Criticality)}, {"attracting", b.Attracting},
			{"multipliers", b.Cycle.Multipliers}, {"cycle", b.Cycle.Points},
			{"angle", b.Angle}, {"resonance", orNull(b.Resonance)}, {"remark", orNull(b.Remark)},
		})
	}
	return objects
}

func (r *pointsReport) print(w io.Writer) {
	what, where := "Fixed points", ""
	if r.period > 1 {
		what = fmt.Sprintf("Cycles of period %d", r.period)
	}
	if r.axis != nil {
		v, _ := r.family.Lookup(r.axis.Name)
		where = fmt.Sprintf(" at %s = %s", r.axis.Name, job.FormatNumber(r.family.Env().Value(v)))
	}
	names := r.family.Names(r.family.States())
	rows := [][]string{slices.Concat(names, []string{"type", "multipliers"})}
	for _, c := range r.cycles {
		kind := c.Kind
		if c.KindAtTotals != "" {
			kind += " (" + c.KindAtTotals + " at these totals)"
		}
		if !r.feasible(c) {
			kind += ", infeasible"
		}
		rows = append(rows, append(numberCells(c.Points[0]), kind, joinEach(c.Multipliers, func(_ int, m complex128) string {
			if imag(m) == 0 {
				return fmt.Sprintf("%.7g", real(m))
			}
			return fmt.Sprintf("%.7g%+.7gi", real(m), imag(m))
		})))
	}
	printRows(w, what+where, rows)
	if r.axis != nil {
		fmt.Fprintln(w)
		printBifurcations(w, *r.axis, names, r.bifurcations)
	}
	printNotes(w, r.notes)
}

func printBifurcations(w io.Writer, axis store.Axis, states []string, all []bifurcation.Bifurcation) {
	rows := [][]string{slices.Concat([]string{axis.Name, "type", "period"}, states, []string{"coefficient", "remarks"})}
	for _, b := range all {
		coefficient, remarks := "", []string{b.Criticality, b.Remark}
		if !math.IsNaN(b.Coefficient) {
			coefficient = fmt.Sprintf("%.10g", b.Coefficient)
		}
		if !b.Attracting {
			remarks = append(remarks, "unstable on both sides")
		}
		remarks = slices.DeleteFunc(remarks, func(text string) bool { return text == "" })
		rows = append(rows, slices.Concat(
			[]string{fmt.Sprintf("%.12g", b.Value), string(b.Type), fmt.Sprint(len(b.Cycle.Points))},
			numberCells(b.Cycle.Points[0]), []string{coefficient, strings.Join(remarks, "; ")}))
	}
	printRows(w, fmt.Sprintf("Bifurcations for %s from %s to %s", axis.Name, job.FormatNumber(axis.Lo), job.FormatNumber(axis.Hi)), rows)
}

func numberCells(values []float64) (cells []string) {
	for _, value := range values {
		cells = append(cells, fmt.Sprintf("%.10g", value))
	}
	return cells
}

// printRows prints a table whose first row is its header.
func printRows(w io.Writer, title string, rows [][]string) {
	if len(rows) == 1 {
		fmt.Fprintf(w, "%s: none found.\n", title)
		return
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintf(table, "  %s\n", strings.Join(row, "\t"))
	}
	_ = table.Flush() // a Builder cannot fail
	fmt.Fprintf(w, "%s:\n", title)
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

func printNotes(w io.Writer, notes []string) {
	for _, note := range notes {
		fmt.Fprintf(w, "\n%s\n", note)
	}
}
