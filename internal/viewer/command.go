package viewer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/text/shell"
)

// commandLine returns a command for the viewer's model, with these arguments and
// those that give setup.
func (v *Viewer) commandLine(name string, arguments []string, setup job.Setup) string {
	words, source := []string{"dynatlas", name, v.ModelArgument}, ""
	if v.ModelArgument == "" {
		words[2], source = "-", shell.Join("dynatlas", "info", v.Store.Dir, "--model")+" | "
	}
	words = append(words, arguments...)
	for i, values := range []map[string]float64{setup.Set, setup.Start} {
		var assignments []string
		for _, name := range slices.Sorted(maps.Keys(values)) {
			assignments = append(assignments, name+"="+job.FormatNumber(values[name]))
		}
		if assignments != nil {
			words = append(words, []string{"--set", "--start"}[i], strings.Join(assignments, ","))
		}
	}
	own, budget := v.Plan.System.Defaults, v.Plan.Budget
	unlessUsual := func(flag string, value int, models *int, programs int) {
		if value != *cmp.Or(models, &programs) {
			words = append(words, flag, strconv.Itoa(value))
		}
	}
	unlessUsual("--transient", budget.Transient, own.Transient, job.DefaultTransient)
	unlessUsual("--steps", budget.Steps, own.Steps, job.DefaultSteps)
	unlessUsual("--max-period", budget.MaxPeriod, own.MaxPeriod, job.DefaultMaxPeriod)
	unlessUsual("--precision", setup.Precision, nil, 64)
	if budget.Escape != *cmp.Or(own.Escape, new(0.0)) {
		words = append(words, "--escape", job.FormatNumber(budget.Escape))
	}
	if len(setup.Observe) > 0 {
		words = append(words, "--observe", strings.Join(setup.Observe, ","))
	}
	return source + shell.Join(words...)
}

// planeCommand returns the map or basins command of j.
func (v *Viewer) planeCommand(j job.Job) string {
	var arguments, logarithmic []string
	for i, axis := range []job.Axis{j.X, j.Y} {
		letter := "xy"[i : i+1]
		if axis.Name != "" {
			arguments = append(arguments, "-"+letter, axis.Name+"="+job.FormatNumber(axis.Lo)+":"+job.FormatNumber(axis.Hi))
		}
		if axis.Log {
			logarithmic = append(logarithmic, letter)
		}
	}
	if logarithmic != nil {
		arguments = append(arguments, "--log", strings.Join(logarithmic, ","))
	}
	if j.Size != (job.Size{}) {
		arguments = append(arguments, "--size", j.Size.String())
	}
	if j.Sweep != job.NoSweep {
		arguments = append(arguments, "--sweep", string(j.Sweep))
	}
	if j.Starts > 0 {
		arguments = append(arguments, "--starts", strconv.Itoa(j.Starts))
	}
	return v.commandLine(j.Command, arguments, j.Setup) + " " + shell.Join("-o", fmt.Sprintf("%s-%s", strings.TrimLeft(v.spec.ModelName, "-"), "detail"))
}

// viewFacts gives the command for a view, and what each slider stands at.
type viewFacts struct {
	Command string            `json:"command"`
	Values  map[string]string `json:"values"` // a number, or a function of the axes
}

// viewCommand takes the ranges x and y, and the view's width and height.
func (v *Viewer) viewCommand(_ context.Context, q *query) (any, error) {
	const mostSide = 1 << 16
	j := v.jobWith(v.setting(q))
	width, height := q.integer("width", q.Get("width"), 1, mostSide), q.integer("height", q.Get("height"), 1, mostSide)
	side := func(own int) int {
		return max(1, int(math.Round(job.DefaultSide*float64(own)/float64(max(width, height, 1)))))
	}
	j.Size = job.Size{Width: side(width), Height: side(height)}
	narrow := func(axis *job.Axis, to *figure.Range) {
		if to != nil && axis.Name != "" {
			axis.Lo, axis.Hi = to.Lo, to.Hi
		}
	}
	narrow(&j.X, q.span("x"))
	narrow(&j.Y, q.span("y"))
	if j.Y.Name == "" {
		j.Size = job.Size{Width: job.DefaultSide, Height: 1}
	}
	if q.err != nil {
		return nil, q.err
	}
	plan, err := j.Resolve()
	if err != nil {
		return nil, err
	}
	facts := viewFacts{Command: v.planeCommand(j), Values: map[string]string{}}
	parameters, start := plan.Captions(plan.Axes...)
	for _, value := range append(parameters, start...) {
		facts.Values[value.Name] = value.Text
	}
	return facts, nil
}
