package verify

import (
	"context"
	"fmt"
	"math"

	"github.com/dynatlas/dynatlas/internal/analysis/multistart"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// startsChecker judges a pixel's first start as any other, and counts its attractors again.
type startsChecker struct {
	*plainChecker
	counter *multistart.Counter
	exact   *multistart.Counter // gives the stored bits; it may be counter, or nil
}

func newStartsChecker(ctx context.Context, t *trial) (*startsChecker, error) {
	plain, err := newPlainChecker(ctx, t)
	if err != nil {
		return nil, err
	}
	c := &startsChecker{plainChecker: plain}
	open := func(e orbit.Engine, precision int) (*multistart.Counter, error) {
		j := t.plan.Job
		j.Precision = precision
		plan, err := j.Resolve()
		if err != nil {
			return nil, err
		}
		return multistart.NewCounter(ctx, e, engine.Request{}.Host(e), plan)
	}
	c.counter, err = open(t.engine, 64)
	if t.standard.bits {
		c.exact = c.counter
	} else if err == nil && t.witness != nil {
		c.exact, err = open(t.witness, t.store.Precision)
	}
	if err != nil {
		c.close()
	}
	return c, err
}

func (c *startsChecker) close() {
	c.plainChecker.close()
	if c.counter != nil {
		c.counter.Close()
	}
	if c.exact != nil && c.exact != c.counter {
		c.exact.Close()
	}
}

func (c *startsChecker) check(ctx context.Context, sample *Sample) (*checked, error) {
	found, err := c.plainChecker.check(ctx, sample)
	if err != nil {
		return nil, err
	}
	if c.exact != nil {
		err = recount(ctx, c.exact, sample, found, Finding{Verdict: Disagree})
	}
	if err == nil && c.exact != c.counter {
		// Each start is a chance for rounding to decide, and none of them is nudged.
		err = recount(ctx, c.counter, sample, found, Finding{Verdict: Inconclusive, Reason: "one of the other starts ends otherwise"})
	}
	return found, err
}

// recount gives the verdict of differing to each pixel whose counts differ, unless it has a worse one.
func recount(ctx context.Context, counter *multistart.Counter, sample *Sample, found *checked, differing Finding) error {
	columns, err := counter.Count(ctx, len(sample.Pixels), found.inputs)
	if err != nil {
		return err
	}
	for i := range found.findings {
		for _, name := range []string{store.Attractors, store.EscapeShare, store.BasinShare} {
			stored, ours := sample.Others[name][i], float64(columns[store.Attractors].([]int32)[i])
			if shares, ok := columns[name].([]float64); ok {
				ours = shares[i]
			}
			if math.Float64bits(stored) != math.Float64bits(ours) && found.findings[i].Verdict < differing.Verdict {
				differing.Difference, differing.Severity = fmt.Sprintf("%s %v against %v", name, stored, ours), math.Abs(stored-ours)
				found.findings[i] = differing
			}
		}
	}
	return nil
}
