package verify

import (
	"fmt"
	"maps"
	"math"
	"strings"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/model"
)

// command returns the shell command that computes orbit i of found again.
func (t *trial) command(found *checked, i int) string {
	plan, s := t.plan, t.store
	pipe, words := "", []string{"dynatlas", "orbit", s.ModelName}
	if builtin, err := model.Builtin(s.ModelName); err != nil || builtin.Text() != s.Model {
		pipe, words[2] = shell.Join("dynatlas", "info", s.Dir, "--model")+" | ", "-"
	}
	flag := func(name string, value any) { words = append(words, "--"+name, fmt.Sprint(value)) }

	values := map[syntax.Var]float64{}
	maps.Copy(values, found.problem.Fixed)
	for k, v := range found.problem.Inputs {
		if !math.IsNaN(found.inputs[k][i]) {
			values[v] = found.inputs[k][i]
		}
	}
	assign := func(name string, variables []syntax.Var) {
		var assignments []string
		for _, v := range variables {
			if value, given := values[v]; given {
				assignments = append(assignments, plan.System.Name(v)+"="+job.FormatNumber(value))
			}
		}
		if assignments != nil {
			flag(name, strings.Join(assignments, ","))
		}
	}
	assign("set", plan.Params())
	assign("start", plan.States())

	// Only what differs from the model's own budget is spelt out.
	var usual job.Family
	if family, err := (job.Setup{Model: plan.Job.Model}).Resolve(); err == nil {
		usual = *family
	}
	if plan.Budget.Transient != usual.Budget.Transient || usual.System == nil {
		flag("transient", plan.Budget.Transient)
	}
	if plan.Budget.Steps != usual.Budget.Steps {
		flag("steps", plan.Budget.Steps)
	}
	if plan.Budget.MaxPeriod != usual.Budget.MaxPeriod {
		flag("max-period", plan.Budget.MaxPeriod)
	}
	if plan.Budget.Escape != usual.Budget.Escape {
		flag("escape", job.FormatNumber(plan.Budget.Escape))
	}
	if len(plan.Job.Observe) > 0 {
		flag("observe", strings.Join(plan.Job.Observe, ","))
	}
	flag("backend", t.engine.Device().Backend)
	return pipe + shell.Join(words...)
}
