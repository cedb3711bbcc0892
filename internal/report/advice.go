package report

import (
	"fmt"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Shares of an atlas above which a summary gives advice. The default budget
// leaves up to 2% of an ordinary plane unresolved.
const (
	muchUnresolved = 0.03
	muchOdd        = 0.05
	nearlyAll      = 0.98
)

// Advise adds a sentence of advice.
func (s *Summary) Advise(format string, args ...any) {
	s.Advice = append(s.Advice, fmt.Sprintf(format, args...))
}

// AdviseOnContents says what to do about an atlas of f that tells little.
func (s *Summary) AdviseOnContents(f *job.Family) {
	share := func(class orbit.Class) float64 { return s.Share(s.Classes[class]) }
	if unresolved := share(orbit.Unresolved); unresolved > muchUnresolved {
		s.Advise("%s of the pixels are unresolved. A longer budget settles slow orbits: try %s.", Percent(unresolved), LongerBudget(f))
	}
	if long := s.Share(s.Periods[0]); long > muchOdd && s.MaxPeriod < job.MaxPeriod {
		s.Advise("%s of the pixels contract, but show no period up to %d: try --max-period %d.", Percent(long), s.MaxPeriod, min(8*s.MaxPeriod, job.MaxPeriod))
	}
	if unstable := share(orbit.Unstable); unstable > muchOdd {
		s.Advise("%s of the orbits sit on a cycle that does not attract. If the start lies on it or on an invariant line, move it with --start.", Percent(unstable))
	}
	if undefined := share(orbit.Undefined); undefined > muchOdd {
		s.Advise("%s of the orbits gave NaN. Look for 0/0, or the root or logarithm of a negative number.", Percent(undefined))
	}
	if share(orbit.Escaped) > nearlyAll {
		s.Advise("Nearly every orbit escaped. Try other ranges, a start nearer the attractor (--start), or a larger --escape.")
	}
	if s.Basins != nil && s.ContinuumShare > 0 {
		s.Advise("%s of the orbits are bounded but have no attractor: they lie in a continuum of invariant sets, "+
			"as when a map preserves area or conserves a quantity. Their basin is 0.", Percent(s.ContinuumShare))
	}
	if s.Basins != nil && s.Crowded {
		s.Advise("There are more attractors than are kept, and the starts that reach the others have basin 0. " +
			"Try a smaller window, or declare a periodic state as an angle.")
	}
}

// LongerBudget returns flags that ask for ten times the steps, and no fewer than the default.
func LongerBudget(f *job.Family) string {
	longer := f.Budget.Longer(orbit.Lengthening{Factor: 10, Least: job.DefaultSteps}, f.System.Timing())
	return fmt.Sprintf("--transient %d --steps %d", longer.Transient, longer.Steps)
}
