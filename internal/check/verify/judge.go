// Package verify checks results against an engine's own: a Judge for single
// orbits, and Atlas for a sample of a store. docs/verify.md gives the rules.
package verify

import (
	"context"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Judge checks claims about the orbits of one problem. A verdict depends on its
// orbit alone. Check is safe for concurrent use.
type Judge struct {
	// Observables may name Problem.Observe, for the findings.
	Observables []string

	problem  orbit.Problem
	standard Standard
	checker  *solvers
	witness  *solvers // may be nil
}

// NewJudge returns a judge that computes p on engine, in 64 bits. The caller
// must Close it before the engine.
func NewJudge(ctx context.Context, engine orbit.Engine, p *orbit.Problem, standard Standard) (*Judge, error) {
	j := &Judge{problem: *p, standard: standard}
	double := *p
	double.FP32 = false
	var err error
	if j.checker, err = newSolvers(ctx, engine, double); err != nil {
		return nil, err
	}
	return j, nil
}

// AddWitness names an engine that gives the bits of the one that made the
// claims. A claim must then equal the witness's result, and a difference is
// also inconclusive if the witness's own result turns on rounding.
func (j *Judge) AddWitness(ctx context.Context, engine orbit.Engine) (err error) {
	j.witness, err = newSolvers(ctx, engine, j.problem)
	return err
}

// Close releases what the judge compiled.
func (j *Judge) Close() {
	j.checker.close()
	if j.witness != nil {
		j.witness.close()
	}
}

// A dispute is a difference that is still to be explained.
type dispute struct {
	finding     *Finding
	claim, ours row
	difference  difference
	values      map[syntax.Var]float64 // fixed or input
	scales      []float64
	nudged      []row // the checker's results so far
}

// Check computes the orbits with these inputs, and judges claims, which has
// the shape of their results. It returns its own results too.
func (j *Judge) Check(ctx context.Context, inputs [][]float64, claims *orbit.Results) (*orbit.Results, []Finding, error) {
	count := len(claims.Class)
	results, err := j.checker.plain.Solve(ctx, count, inputs)
	if err != nil {
		return nil, nil, err
	}
	var testimony *orbit.Results
	if j.witness != nil {
		if testimony, err = j.witness.plain.Solve(ctx, count, inputs); err != nil {
			return nil, nil, err
		}
	}

	findings := make([]Finding, count)
	var disputes []*dispute
	for i := range count {
		claim, ours := row{claims, i}, row{results, i}
		exact := row{testimony, i}
		if j.standard.bits {
			exact = ours
		}
		if exact.results != nil {
			d := j.bitDifference(claim, exact)
			if !d.exists() && j.standard.bits {
				continue
			}
			// Devices differ on subnormal numbers, and on nothing else.
			if d.exists() && !j.dipOf(ctx, j.values(inputs, i)).dipped {
				findings[i] = Finding{Disagree, j.describe(d, claim, exact), "", d.severity}
				if !j.standard.bits {
					findings[i].Reason = "this is not what its own engine gives"
				}
				continue
			}
		}
		scales := j.scales(inputs, i)
		if d := j.difference(claim, ours, scales, nil); d.exists() {
			findings[i] = Finding{Disagree, j.describe(d, claim, ours), "", d.severity}
			if reason := j.undecidable(d, claim, ours); reason != "" {
				findings[i].Verdict, findings[i].Reason = Inconclusive, reason
			} else {
				disputes = append(disputes, &dispute{&findings[i], claim, ours, d, j.values(inputs, i), scales, nil})
			}
		}
	}
	for some := range slices.Chunk(disputes, disputesAtOnce) {
		if err := j.settle(ctx, some); err != nil {
			return nil, nil, err
		}
	}
	return results, findings, ctx.Err()
}

// undecidable says why a difference of class or period proves nothing, if so.
func (j *Judge) undecidable(d difference, claim, ours row) string {
	if !d.ofKind() {
		return ""
	}
	if claim.class() == orbit.Unresolved || ours.class() == orbit.Unresolved {
		return beyondBudget
	}
	if claim.aperiodic() && ours.aperiodic() {
		tolerance := j.exponentTolerance(claim, ours, 0)
		if max(math.Abs(claim.number(0)), math.Abs(ours.number(0))) <= tolerance {
			return "both exponents are within their error of 0"
		}
	}
	return ""
}

// values returns what replaces the model's expressions in orbit i.
func (j *Judge) values(inputs [][]float64, i int) map[syntax.Var]float64 {
	values := make(map[syntax.Var]float64, len(j.problem.Fixed)+len(inputs))
	for v, value := range j.problem.Fixed {
		values[v] = value
	}
	for k, v := range j.problem.Inputs {
		if !math.IsNaN(inputs[k][i]) {
			values[v] = inputs[k][i]
		}
	}
	return values
}

// scales returns the observables' magnitudes at the start of orbit i. Beside
// them, a population that has died out is 0 whatever rounding has left of it.
func (j *Judge) scales(inputs [][]float64, i int) []float64 {
	if len(j.problem.Observe) == 0 {
		return nil
	}
	m := reference.NewMap(j.problem.System, j.values(inputs, i))
	scales := make([]float64, len(j.problem.Observe))
	for k, observable := range j.problem.Observe {
		if magnitude := math.Abs(m.Value(observable, m.Start(), 0)); magnitude <= math.MaxFloat64 {
			scales[k] = magnitude
		}
	}
	return scales
}
