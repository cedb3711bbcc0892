package batch

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dynatlas/dynatlas/internal/check/verify"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A row that differs is not yet wrong: two right programs round differently,
// and a longer run may end elsewhere. So it is run again from nudged starts and
// with a larger budget, and disagrees only if every run tells the same story.

const (
	firstNudges = 3
	moreNudges  = 12 // to measure the scatter of an exponent that is still off
	longerBy    = 8  // the factor of the larger budget

	// An exponent agrees within the first multiple of its scatter, and disagrees
	// beyond the second. Intermittent chaos has heavy tails, hence the gap.
	likelyScatter, farScatter = 3, 7
)

// suspect is a row whose claim the first run did not bear out.
type suspect struct {
	*row
	match match
	runs  []outcome // that the verdict rests on; the first is the row's own, if that is resolved
}

func (s *suspect) decide(v verdict, format string, args ...any) {
	s.verdict = v
	s.addNote(fmt.Sprintf(format, args...))
}

// recheck gives each suspect a verdict.
func (b *Batch) recheck(ctx context.Context, e *orbit.Solver, suspects []*suspect) error {
	for _, step := range []struct {
		needed        func(*suspect) bool
		first, nudges int // no nudges: one run with the larger budget
		judge         func(*suspect, []outcome)
	}{
		{func(*suspect) bool { return true }, 0, firstNudges, b.judgeNudged},
		{func(s *suspect) bool { return !s.runs[0].final() }, 0, 0, b.judgeLonger},
		{scatters, firstNudges, moreNudges, b.judgeNudged},
	} {
		open := slices.DeleteFunc(slices.Clone(suspects), func(s *suspect) bool { return s.verdict != unchecked || !step.needed(s) })
		each := max(step.nudges, 1)
		// Parts keep the memory bounded where a whole table is off.
		for part := range slices.Chunk(open, chunkRows/each) {
			solver := e
			if step.nudges == 0 {
				solver = e.Within(e.Budget.Longer(orbit.Lengthening{Factor: longerBy}, b.family.System.Timing()))
			}
			results, err := solver.Solve(ctx, len(part)*each, b.inputsOf(part, step.first, step.nudges))
			if err != nil {
				return err
			}
			for i, s := range part {
				runs := make([]outcome, each)
				for k := range runs {
					runs[k] = outcome{results, i*each + k}
				}
				step.judge(s, runs)
			}
		}
	}
	for _, s := range suspects {
		if s.verdict == unchecked {
			b.conclude(s)
		}
	}
	return nil
}

// scatters reports whether s differs only in exponents that are means over an aperiodic orbit.
func scatters(s *suspect) bool { return s.match == otherExponents && !s.runs[0].final() }

// inputsOf returns the input columns of count nudges of each suspect, from
// number first on, or with no nudges those of the suspects themselves.
func (b *Batch) inputsOf(suspects []*suspect, first, count int) [][]float64 {
	standard := verify.Double
	if b.family.Job.Precision == 32 {
		standard = verify.Single
	}
	inputs := make([][]float64, len(b.inputs))
	for _, s := range suspects {
		if count > 0 {
			standard.AppendNudged(inputs, b.family.System, b.inputs, b.valuesOf(s.row), first, count)
			continue
		}
		for j, x := range s.values {
			inputs[j] = append(inputs[j], x)
		}
	}
	return inputs
}

// valuesOf returns what replaces the model's expressions in r.
func (b *Batch) valuesOf(r *row) map[syntax.Var]float64 {
	values := maps.Clone(b.family.Fixed)
	for j, v := range b.inputs {
		if !math.IsNaN(r.values[j]) {
			values[v] = r.values[j]
		}
	}
	return values
}

func (b *Batch) judgeNudged(s *suspect, runs []outcome) {
	own := s.runs[0]
	for _, run := range runs {
		switch {
		case run.contradicts(own):
			s.decide(inconclusive, "turns on rounding: %s, but %s from a start beside it", own, run)
			return
		case run.class() == orbit.Unresolved:
			continue
		case b.standard.compare(&s.claim, run) != same:
			s.runs = append(s.runs, run)
		case s.match == otherExponents && own.final():
			s.decide(inconclusive, "turns on rounding: a start beside it reaches another cycle")
			return
		case s.match != otherKind:
			s.verdict = agree
			return
		}
	}
	if scatters(s) && b.scatterRatio(s) <= likelyScatter && len(s.runs) > 1+firstNudges {
		s.verdict = agree
	}
}

func (b *Batch) judgeLonger(s *suspect, runs []outcome) {
	own, longer := s.runs[0], runs[0]
	m := b.standard.compare(&s.claim, longer)
	switch {
	case longer.contradicts(own):
		s.decide(inconclusive, "turns on the budget: %s, but %s in a run %d times as long", own, longer, longerBy)
	case longer.class() == orbit.Unresolved:
		if s.match == otherKind {
			s.decide(inconclusive, "turns on the budget: %s, but unresolved in a run %d times as long", own, longerBy)
		}
	case m == same:
		s.verdict = agree
		s.addNote(fmt.Sprintf("borne out by a run %d times as long", longerBy))
	case own.class() != orbit.Unresolved:
		if m == undecided {
			s.match = m
		}
		s.runs = append(s.runs, longer)
	case slices.ContainsFunc(s.runs, longer.contradicts):
		s.decide(inconclusive, "turns on rounding or the budget")
	case m == otherExponents:
		// The table's exponents are of a transient, as ours are.
		s.decide(inconclusive, "still settling: %s in a run %d times as long, with other exponents", longer, longerBy)
	default:
		s.match, s.runs = m, []outcome{longer}
		s.addNote(fmt.Sprintf("judged by a run %d times as long", longerBy))
	}
}

// scatterRatio returns how far the claim's worst exponent lies beyond its
// allowance, in standard deviations of that exponent over the runs.
func (b *Batch) scatterRatio(s *suspect) float64 {
	worst := 0.0
	values := make([]float64, len(s.runs))
	for k, e := range s.claim.exponents {
		if !e.given() || b.standard.near(e, s.runs[0], k) {
			continue
		}
		for i, run := range s.runs {
			values[i] = run.exponent(k)
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		excess := math.Abs(e.value-mean) - e.rounding - b.standard.allowance(s.runs[0], k)
		if ratio := excess / deviation; !(excess <= 0) && !(ratio <= worst) {
			worst = ratio
		}
	}
	return worst
}

// conclude decides a suspect that every run has left as it was.
func (b *Batch) conclude(s *suspect) {
	ours := s.runs[0]
	switch {
	case s.match == undecided && s.claim.period > b.standard.maxPeriod:
		s.decide(inconclusive, "period %d is beyond max-period %d", s.claim.period, b.standard.maxPeriod)
	case s.match == undecided:
		s.decide(inconclusive, "%s, which neither bears the row out nor contradicts it", ours)
	case b.underflowed(s):
		s.decide(inconclusive, "%s, but a state underflowed to 0 and could not grow back", ours)
	case s.match == otherKind:
		s.decide(disagree, "%s in the table, but %s", s.claim.kind(ours), ours)
	case scatters(s) && b.scatterRatio(s) <= farScatter:
		s.decide(inconclusive, "an exponent is in the far tail of its scatter")
	default:
		k := b.standard.firstOff(&s.claim, ours)
		s.decide(disagree, "%s is %.4g in the table, but %.4g", exponentLabel(k), s.claim.exponents[k].value, ours.exponent(k))
	}
}

// underflowed reports whether a state of s fell to 0, where something still
// grows. Programs and devices differ on how small a number can get.
func (b *Batch) underflowed(s *suspect) bool {
	ours := s.runs[0]
	if !(ours.exponent(0) > 0) {
		return false
	}
	for k, last := range ours.results.State {
		if last[ours.index] == 0 && b.family.System.Resolve(b.valuesOf(s.row)).State[k] != 0 {
			return true
		}
	}
	return false
}

// kind describes the part of c that differs from o.
func (c *claim) kind(o outcome) string {
	switch {
	case c.period > 0 && (c.period != o.period() || c.class == orbit.Pending):
		return fmt.Sprintf("period %d", c.period)
	case c.class != orbit.Pending && c.class != o.class():
		return c.class.String()
	case o.period() > 0:
		return "no period"
	}
	return "bounded"
}
