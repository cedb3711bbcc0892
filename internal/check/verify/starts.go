package verify

import (
	"context"
	"fmt"
	"math"

	"github.com/dynatlas/dynatlas/internal/analysis/multistart"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// newStartsChecker judges a pixel's first start as any other, and counts its attractors again.
func (t *trial) newStartsChecker(ctx context.Context) (checker, error) {
	// Each start is a chance for rounding to decide, and none of them is nudged.
	differing := Finding{Verdict: Inconclusive, Reason: "one of the other starts ends otherwise"}
	if t.standard.bits {
		differing = Finding{Verdict: Disagree}
	}
	ours, err := t.newRecount(ctx, t.engine, t.fp64Plan(), differing)
	checks := []checker{t.judge.check, ours}
	if err == nil && t.reproducer != nil {
		var exact checker
		exact, err = t.newRecount(ctx, t.reproducer, t.plan, Finding{Verdict: Disagree})
		checks = append(checks, exact)
	}
	return func(ctx context.Context, sample []*claim) error {
		for _, check := range checks {
			if err := check(ctx, sample); err != nil {
				return err
			}
		}
		return nil
	}, err
}

// newRecount gives the verdict of differing to each pixel whose counts differ on e, unless it has a worse one.
func (t *trial) newRecount(ctx context.Context, e orbit.Engine, plan *job.Plan, differing Finding) (checker, error) {
	counter, err := multistart.NewCounter(ctx, e, engine.Request{}.Host(e), plan)
	t.closers = append(t.closers, counter.Close)
	return func(ctx context.Context, sample []*claim) error {
		budgets := make([]orbit.Budget, len(sample))
		for i, p := range sample {
			budgets[i] = p.budget
		}
		columns, err := counter.Recount(ctx, t.axisColumns(sample), budgets)
		if err != nil {
			return err
		}
		for i, p := range sample {
			for _, name := range []string{store.Attractors, store.EscapeShare, store.BasinShare} {
				stored, ours := p.value(name), float64(columns[store.Attractors].([]int32)[i])
				if shares, ok := columns[name].([]float64); ok {
					ours = shares[i]
				}
				if stored != ours && p.Verdict < differing.Verdict {
					p.Finding = Finding{differing.Verdict, fmt.Sprintf("%s %v against %v", name, stored, ours), differing.Reason, math.Abs(stored - ours)}
				}
			}
		}
		return nil
	}, err
}
