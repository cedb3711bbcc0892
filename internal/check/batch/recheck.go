package batch

import (
	"context"
	"fmt"
	"slices"

	"github.com/dynatlas/dynatlas/internal/check/doubt"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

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
	*Row
	standard standard
	match    match
	runs     []orbit.Outcome // that the verdict rests on; the first is the row's own, if that is resolved
}

// Orbit implements doubt.Case. The table was made within the row's budget, so that is not refined.
func (s *suspect) Orbit() doubt.Orbit {
	o := s.Row.Orbit()
	o.Budget.Refine = 0
	return o
}

func (s *suspect) decide(v Verdict, format string, args ...any) {
	s.Verdict = v
	s.addNote(fmt.Sprintf(format, args...))
}

// recheck gives each suspect a verdict. It disagrees only if every run tells the same story.
func (b *Batch) recheck(ctx context.Context, suspects []*suspect) error {
	for _, step := range []struct {
		how    doubt.Rerun
		needed func(*suspect) bool
		judge  func(*suspect, []orbit.Outcome)
	}{
		{doubt.Rerun{}, (*suspect).refined, (*suspect).judgeUnrefined},
		{doubt.Rerun{Nudges: firstNudges}, func(*suspect) bool { return true }, (*suspect).judgeNudged},
		{doubt.Rerun{Longer: longerBy}, func(s *suspect) bool { return s.runs[0].Aperiodic() }, (*suspect).judgeLonger},
		{doubt.Rerun{First: firstNudges, Nudges: moreNudges}, scatters, (*suspect).judgeNudged},
	} {
		open := slices.DeleteFunc(slices.Clone(suspects), func(s *suspect) bool { return s.Verdict != Unchecked || !step.needed(s) })
		if err := doubt.Again(ctx, b.solver, open, step.how, step.judge); err != nil {
			return err
		}
	}
	for _, s := range suspects {
		if s.Verdict == Unchecked {
			b.conclude(s)
		}
	}
	return nil
}

// scatters reports whether s differs only in exponents that scatter.
func scatters(s *suspect) bool { return s.match == otherExponents && doubt.Scatters(s.runs[0]) }

// judgeUnrefined holds the row to what its own budget shows, since it cannot be blamed for more.
func (s *suspect) judgeUnrefined(runs []orbit.Outcome) {
	s.match, s.runs = s.standard.compare(&s.claim, runs[0]), runs
	switch {
	case contradicts(runs[0], s.Ours):
		s.decide(Inconclusive, "turns on the budget: %s, but %s once refined", describe(runs[0]), describe(s.Ours))
	case s.match == same:
		s.Verdict = Agree
	}
}

func (s *suspect) judgeNudged(runs []orbit.Outcome) {
	own := s.runs[0]
	for _, run := range runs {
		switch {
		case contradicts(run, own):
			s.decide(Inconclusive, "turns on rounding: %s, but %s from a start beside it", describe(own), describe(run))
			return
		case run.Class() == orbit.Unresolved:
			continue
		case s.standard.compare(&s.claim, run) != same:
			s.runs = append(s.runs, run)
		case s.match == otherExponents && !doubt.Scatters(own):
			s.decide(Inconclusive, "turns on rounding: a start beside it reaches another cycle")
			return
		case s.match != otherKind:
			s.Verdict = Agree
			return
		}
	}
	if scatters(s) && s.scatterRatio() <= likelyScatter && len(s.runs) > 1+firstNudges {
		s.Verdict = Agree
	}
}

func (s *suspect) judgeLonger(runs []orbit.Outcome) {
	own, longer := s.runs[0], runs[0]
	if s.Ours.Budget().Steps > longer.Budget().Steps {
		longer = s.Ours
	}
	times := longer.Budget().Steps / s.budget.Steps
	m := s.standard.compare(&s.claim, longer)
	switch {
	case contradicts(longer, own):
		s.decide(Inconclusive, "turns on the budget: %s, but %s in a run %d times as long", describe(own), describe(longer), times)
	case longer.Class() == orbit.Unresolved:
		if s.match == otherKind {
			s.decide(Inconclusive, "turns on the budget: %s, but unresolved in a run %d times as long", describe(own), times)
		}
	case m == same:
		s.Verdict = Agree
		s.addNote(fmt.Sprintf("borne out by a run %d times as long", times))
	case own.Class() != orbit.Unresolved:
		if m == undecided {
			s.match = m
		}
		s.runs = append(s.runs, longer)
	case slices.ContainsFunc(s.runs, func(run orbit.Outcome) bool { return contradicts(run, longer) }):
		s.decide(Inconclusive, "turns on rounding or the budget")
	case m == otherExponents:
		// The table's exponents are of a transient, as ours are.
		s.decide(Inconclusive, "still settling: %s in a run %d times as long, with other exponents", describe(longer), times)
	default:
		s.match, s.runs = m, []orbit.Outcome{longer}
		s.addNote(fmt.Sprintf("judged by a run %d times as long", times))
	}
}

// scatterRatio returns how far the claim's worst exponent lies beyond its
// allowance, in standard deviations of that exponent over the runs.
func (s *suspect) scatterRatio() float64 {
	worst := 0.0
	values := make([]float64, len(s.runs))
	for k, e := range s.claim.exponents {
		if !e.given() || s.standard.near(e, s.runs[0], k) {
			continue
		}
		for i, run := range s.runs {
			values[i] = run.Exponent(k)
		}
		worst = max(worst, doubt.Deviations(e.value, e.rounding+s.standard.allowance(s.runs[0], k), values))
	}
	return worst
}

// conclude decides a suspect that every run has left as it was.
func (b *Batch) conclude(s *suspect) {
	ours := s.runs[0]
	switch {
	case s.match == undecided && s.claim.period > s.standard.maxPeriod:
		s.decide(Inconclusive, "period %d is beyond max-period %d", s.claim.period, s.standard.maxPeriod)
	case s.match == undecided:
		s.decide(Inconclusive, "%s, which neither bears the row out nor contradicts it", describe(ours))
	case b.underflowed(s):
		s.decide(Inconclusive, "%s, but a state underflowed to 0 and could not grow back", describe(ours))
	case s.match == otherKind:
		s.decide(Disagree, "%s in the table, but %s", s.claim.kind(ours), describe(ours))
	case scatters(s) && s.scatterRatio() <= farScatter:
		s.decide(Inconclusive, "an exponent is in the far tail of its scatter")
	default:
		k := s.standard.firstOff(&s.claim, ours)
		s.decide(Disagree, "%s is %.4g in the table, but %.4g", exponentLabel(k), s.claim.exponents[k].value, ours.Exponent(k))
	}
}

// underflowed reports whether a state of s fell to 0, where something still
// grows. Programs and devices differ on how small a number can get.
func (b *Batch) underflowed(s *suspect) bool {
	ours := s.runs[0]
	if !(ours.Exponent(0) > 0) {
		return false
	}
	for k, last := range ours.Of.State {
		if last[ours.Index] == 0 && b.family.System.Resolve(b.solver.Values(s.values)).State[k] != 0 {
			return true
		}
	}
	return false
}

// kind describes the part of c that differs from o.
func (c *claim) kind(o orbit.Outcome) string {
	switch {
	case c.period > 0 && (c.period != o.Period() || c.class == orbit.Pending):
		return fmt.Sprintf("period %d", c.period)
	case c.class != orbit.Pending && c.class != o.Class():
		return c.class.String()
	case o.Period() > 0:
		return "no period"
	}
	return "bounded"
}
