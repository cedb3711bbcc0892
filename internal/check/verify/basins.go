package verify

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// basinChecker gives each start the whole method, and places where it ends
// among the stored attractors. A stored pixel has its attractor's exponents,
// and not its own orbit's, so the judge's comparison does not apply.
type basinChecker struct {
	*trial
	judge  *Judge
	placer *placer

	// assigner labels starts as the run did, if the engine should give the same bits.
	assigner   *basin.Assigner
	catalogued int
}

func newBasinChecker(ctx context.Context, t *trial) (*basinChecker, error) {
	summary, err := basin.ReadSummary(t.store)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, usage.Errorf("the basins of %s have no ids until the run has finished", t.store.Dir)
	} else if err != nil {
		return nil, err
	}
	problem := t.plan.Problem(t.plan.Axes...)
	problem.KeepState = true
	c := &basinChecker{trial: t, placer: newPlacer(t.plan, summary.Attractors, t.standard)}
	if c.judge, err = t.newJudge(ctx, problem); err != nil {
		return nil, err
	}
	if t.standard.bits {
		var catalogue *attractor.Catalogue
		if catalogue, err = attractor.ReadCatalogue(t.store); err == nil {
			c.catalogued = len(catalogue.Attractors)
			c.assigner, err = basin.NewAssigner(ctx, t.engine, t.engine, basin.WindowOf(t.plan), catalogue, t.plan.Job.Shade)
		}
	}
	if err != nil {
		c.judge.Close()
	}
	return c, err
}

func (c *basinChecker) close() {
	if c.judge.Close(); c.assigner != nil {
		c.assigner.Close()
	}
}

// fate is where a start ends: on an attractor, or else in some class.
type fate struct {
	id    int
	class orbit.Class
}

func fateOf(id int, r row) fate {
	if id > 0 {
		return fate{id: id}
	}
	return fate{class: r.class()}
}

func (f fate) String() string {
	if f.id > 0 {
		return fmt.Sprint("basin ", f.id)
	}
	return f.class.String() + " in no basin"
}

func (c *basinChecker) check(ctx context.Context, sample *Sample) (*checked, error) {
	count, inputs := len(sample.Pixels), c.axisInputs(sample.Pixels)
	results, err := c.judge.checker.plain.Solve(ctx, count, inputs)
	if err != nil {
		return nil, err
	}
	var again *basin.Tile
	if c.assigner != nil {
		if again, err = c.assigner.Assign(ctx, count, inputs); err != nil {
			return nil, err
		}
	}
	findings := make([]Finding, count)
	for i := range findings {
		claim, ours := row{sample.Stored, i}, row{results, i}
		id := int(sample.Others[store.Basin][i])
		findings[i] = c.againstTable(id, claim)
		// What a tile finds beyond the catalogue depends on its other starts.
		if again != nil && findings[i].Verdict == Agree && id > 0 && again.Label[i] > 0 && int(again.Label[i]) <= c.catalogued {
			if d := c.judge.bitDifference(claim, row{again.Results, i}); d.exists() {
				findings[i] = Finding{Disagree, c.judge.describe(d, claim, row{again.Results, i}), "", d.severity}
			}
		}
		if findings[i].Verdict == Agree {
			if findings[i], err = c.compare(ctx, fateOf(id, claim), claim, ours, inputs); err != nil {
				return nil, err
			}
		}
	}
	return &checked{results, findings, inputs, &c.judge.problem}, ctx.Err()
}

// againstTable wants a pixel to have the class, the period and about the exponents of its attractor.
func (c *basinChecker) againstTable(id int, claim row) Finding {
	if id == 0 {
		return Finding{}
	}
	if id < 0 || id > len(c.placer.attractors) {
		return Finding{Disagree, fmt.Sprint("basin ", id), "there is no such attractor", periodSeverity}
	}
	a := c.placer.attractors[id-1]
	sound := claim.period() == a.Period && (a.Period == 0 || claim.class() == orbit.Periodic) && claim.class().Bounded()
	tolerance := 1e3 * c.standard.Exponent
	if a.Period == 0 { // another tile's sample of the attractor has other averages
		tolerance = 5 / math.Sqrt(float64(c.plan.Budget.Steps))
	}
	if gap := math.Abs(claim.number(0) - float64(a.Lyapunov[0])); !sound || gap > tolerance && a.Lyapunov[0] > -lostBelow/2 {
		text := fmt.Sprintf("%v with period %d and lyapunov1 %v", claim.class(), claim.period(), claim.number(0))
		return Finding{Disagree, text, fmt.Sprintf("the attractor of basin %d is otherwise", id), periodSeverity}
	}
	return Finding{}
}

// compare judges the stored fate of a start.
func (c *basinChecker) compare(ctx context.Context, stored fate, claim, ours row, inputs [][]float64) (Finding, error) {
	found := fateOf(c.placer.place(ours), ours)
	finding := Finding{Disagree, fmt.Sprint(stored, " against ", found), "", periodSeverity}
	switch {
	case stored == found:
		if d := c.judge.difference(claim, ours, nil, nil); ours.period() > 0 && stored.id > 0 && d.exists() {
			return Finding{Disagree, c.judge.describe(d, claim, ours), "", d.severity}, nil
		}
		return Finding{}, nil
	case stored.class == orbit.Unresolved || found.id == 0 && ours.class().Bounded() && ours.period() == 0:
		finding.Verdict, finding.Reason = Inconclusive, beyondBudget
		return finding, nil
	}
	const nudges = 63
	rows, err := c.judge.nudge(ctx, c.judge.checker, []*dispute{{values: c.judge.values(inputs, ours.i)}}, 0, nudges)
	if err == nil && slices.ContainsFunc(rows[0], func(nudged row) bool { return fateOf(c.placer.place(nudged), nudged) != found }) {
		finding.Verdict, finding.Reason = Inconclusive, turnsOnRounding
	}
	return finding, err
}
