package main

import (
	"fmt"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Shares of an atlas above which a summary gives advice. The default budget
// leaves up to 2% of an ordinary plane unresolved.
const (
	muchUnresolved = 0.03
	muchOdd        = 0.05
	nearlyAll      = 0.98
)

// advise says what to do about a result that is unfinished or says little.
func advise(dir string, plan *job.Plan, survey *store.Survey) []string {
	var advice []string
	addf := func(format string, args ...any) { advice = append(advice, fmt.Sprintf(format, args...)) }
	share := func(class orbit.Class) float64 { return shareOf(survey, survey.Classes[class]) }

	if len(survey.Damaged) > 0 {
		addf("Damaged tiles, which count as pending: %d. The first: %v.", len(survey.Damaged), survey.Damaged[0])
	} else if !survey.Complete() {
		addf("The result is unfinished. To complete it: %s", resumeCommand(dir))
	}
	if unresolved := share(orbit.Unresolved); unresolved > muchUnresolved {
		addf("%s of the pixels are unresolved. A longer budget settles slow orbits: try %s.", percent(unresolved), longerBudget(plan.Family))
	}
	if long := shareOf(survey, survey.Periods[0]); long > muchOdd && plan.MaxPeriod < job.MaxPeriod {
		addf("%s of the pixels contract, but show no period up to %d: try --max-period %d.",
			percent(long), plan.MaxPeriod, min(8*plan.MaxPeriod, job.MaxPeriod))
	}
	if unstable := share(orbit.Unstable); unstable > muchOdd {
		addf("%s of the orbits sit on a cycle that does not attract. If the start lies on it or on an invariant line, move it with --start.", percent(unstable))
	}
	if undefined := share(orbit.Undefined); undefined > muchOdd {
		addf("%s of the orbits gave NaN. Look for 0/0, or the root or logarithm of a negative number.", percent(undefined))
	}
	if share(orbit.Escaped) > nearlyAll {
		addf("Nearly every orbit escaped. Try other ranges, a start nearer the attractor (--start), or a larger --escape.")
	}
	return advice
}

// longerBudget returns flags that ask for ten times the steps, and no fewer than the default.
func longerBudget(f *job.Family) string {
	longer := f.Budget.Longer(orbit.Lengthening{Factor: 10, Least: job.DefaultSteps}, f.System.Timing())
	return fmt.Sprintf("--transient %d --steps %d", longer.Transient, longer.Steps)
}
