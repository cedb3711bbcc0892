package verify

import (
	"maps"
	"math"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// command returns the shell command that computes orbit i of found again.
func (t *trial) command(found *checked, i int) string {
	values := map[syntax.Var]float64{}
	maps.Copy(values, found.problem.Fixed)
	for k, v := range found.problem.Inputs {
		if !math.IsNaN(found.inputs[k][i]) {
			values[v] = found.inputs[k][i]
		}
	}
	j := t.plan.JobWith(values)
	j.Precision = 64 // as in the check, whatever the store's
	return j.CommandLine(job.Orbit, job.Source{Dir: t.store.Dir}, "--backend", t.engine.Device().Backend)
}
