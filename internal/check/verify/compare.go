package verify

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

const (
	// alignmentError over the measured steps bounds what the choice of the first
	// tangent vectors does to an exponent that is an average.
	alignmentError = 10

	// lostBelow is how far under the largest exponent another is mere rounding: e^-30 is 1e-13.
	lostBelow = 30

	// spreadShare of an observable's range is the tolerance on it without a cycle.
	spreadShare = 0.02

	numberSeverity, periodSeverity, classSeverity = 1e300, 2e300, 3e300
)

// row is the result of one orbit. Its numbers are the exponents, and then the
// minimum, mean, maximum and peaks of each observable.
type row struct {
	results *orbit.Results
	i       int
}

func (r row) class() orbit.Class { return r.results.Class[r.i] }
func (r row) period() int        { return int(r.results.Period[r.i]) }
func (r row) exponents() int     { return len(r.results.Lyapunov) }
func (r row) numbers() int       { return r.exponents() + 4*len(r.results.Observed) }

// aperiodic reports whether the numbers of r are averages along an orbit.
func (r row) aperiodic() bool { return r.class().Bounded() && r.period() == 0 }

func (r row) number(k int) float64 {
	if k < r.exponents() {
		return r.results.Lyapunov[k][r.i]
	}
	k -= r.exponents()
	s := &r.results.Observed[k/4]
	return [...][]float64{s.Min, s.Mean, s.Max, s.Peaks}[k%4][r.i]
}

// difference is the way in which a claim departs most from a result. The zero
// difference is none.
type difference struct {
	severity float64 // of a number: its gap over its tolerance
	number   int
}

func (d difference) exists() bool { return d.severity > 0 }
func (d difference) ofKind() bool { return d.severity > numberSeverity }

// kindDifference compares classes and periods.
func (j *Judge) kindDifference(claim, ours row) difference {
	switch {
	case claim.class() != ours.class():
		return difference{severity: classSeverity}
	case claim.period() != ours.period():
		return difference{severity: periodSeverity}
	}
	return difference{}
}

func (j *Judge) bitDifference(claim, ours row) difference {
	worst := j.kindDifference(claim, ours)
	for k := range ours.numbers() {
		if a, b := claim.number(k), ours.number(k); math.Float64bits(a) != math.Float64bits(b) {
			worst = worse(worst, max(math.Abs(a-b), math.SmallestNonzeroFloat64), k)
		}
	}
	return worst
}

// difference compares within tolerances. Given peers, which are results from
// nudged starts, a number may also lie within their statistical error. scales
// holds a magnitude for each observable.
func (j *Judge) difference(claim, ours row, scales []float64, peers []row) difference {
	worst := j.kindDifference(claim, ours)
	for k := range ours.numbers() {
		a, b := claim.number(k), ours.number(k)
		if a == b || math.IsNaN(a) && math.IsNaN(b) {
			continue
		}
		var tolerance float64
		if k < ours.exponents() {
			tolerance = j.exponentTolerance(claim, ours, k)
		} else {
			tolerance = j.observableTolerance(ours, k, scales)
		}
		if math.IsInf(tolerance, 1) && !math.IsNaN(a-b) {
			continue
		}
		if excess := math.Abs(a-b) / tolerance; !(excess <= 1) && !withinSpread(a, k, tolerance, peers) {
			worst = worse(worst, excess, k)
		}
	}
	return worst
}

func worse(d difference, severity float64, number int) difference {
	if !(severity < numberSeverity) {
		severity = numberSeverity
	}
	if severity > d.severity {
		return difference{severity, number}
	}
	return d
}

// withinSpread reports whether value could be number k of one more peer.
func withinSpread(value float64, k int, tolerance float64, peers []row) bool {
	var values []float64
	for _, peer := range peers {
		if other := peer.number(k); other == value {
			return true
		} else if !math.IsNaN(other) && !math.IsInf(other, 0) {
			values = append(values, other)
		}
	}
	if len(values) < 2 {
		return false
	}
	deviations := 5.0
	if len(values) < 8 { // too few to know the deviation; more will be tried
		deviations = 3
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return math.Abs(value-mean) <= tolerance+deviations*deviation
}

func (j *Judge) exponentTolerance(claim, ours row, k int) float64 {
	s, a, b := &j.standard, claim.number(k), ours.number(k)
	lost := ours.number(0) - lostBelow
	if s.single {
		lost = ours.number(0) - lostBelow/3
	}
	if a < lost && b < lost {
		return math.Inf(1)
	}
	forcing := float64(j.problem.System.Timing().Steps(1))
	average := alignmentError / (float64(j.problem.Budget.Steps) * forcing)
	switch {
	case ours.period() == 0:
		return s.Exponent + average
	case k > 0 && ours.exponents() >= 5: // the fast engines average these round the cycle
		return s.Exponent + 3*average*forcing
	}

	// A multiplier near 0 has an absolute error, which its logarithm magnifies.
	// A lower one is usually small as a product, which keeps its digits.
	steps := float64(ours.period()) * forcing
	magnified := func(exponent float64) float64 { return s.rounding / math.Exp(exponent*steps) / steps }
	tolerance := magnified(max(a, b))
	if leading := magnified(ours.number(0)); k > 0 && !math.IsInf(a-b, 0) {
		if ours.exponents() > 2 { // squaring a matrix magnifies it once more
			tolerance = max(tolerance, magnified(2*max(a, b))/10)
		}
		tolerance = max(leading, min(tolerance, 1e4*s.Exponent))
	}
	if tolerance*steps >= 1 && (k == 0 || math.IsInf(a-b, 0)) {
		return math.Inf(1) // both are 0 to rounding
	}
	if ours.class() != orbit.Periodic { // Newton's method has not refined the cycle
		tolerance += 1e-6
	}
	if nearlyDouble(claim, ours, k) {
		tolerance += 100 * math.Sqrt(s.rounding)
	}
	return s.Exponent + tolerance
}

// nearlyDouble reports whether multiplier k is about to meet another, where it
// depends on the square root of any error. A complex pair in both is not.
func nearlyDouble(claim, ours row, k int) bool {
	for _, other := range []int{k - 1, k + 1} {
		if other < 0 || other >= ours.exponents() {
			continue
		}
		gap := max(math.Abs(claim.number(k)-claim.number(other)), math.Abs(ours.number(k)-ours.number(other)))
		if 1e-11 < gap && gap < 1e-4 {
			return true
		}
	}
	return false
}

func (j *Judge) observableTolerance(ours row, k int, scales []float64) float64 {
	observable, part := (k-ours.exponents())/4, (k-ours.exponents())%4
	least, greatest := ours.number(k-part), ours.number(k-part+2)
	noise := j.standard.observed * max(math.Abs(least), math.Abs(greatest), scales[observable])
	const peaks = 3
	switch {
	case part == peaks && greatest-least <= noise:
		return math.Inf(1)
	case part == peaks:
		return 0.5
	case ours.period() == 0:
		return noise + spreadShare*(greatest-least)
	}
	return noise
}

// describe puts d into words, the claim first.
func (j *Judge) describe(d difference, claim, ours row) string {
	kind := func(r row) string {
		if r.period() > 0 {
			return fmt.Sprintf("%v (period %d)", r.class(), r.period())
		}
		return r.class().String()
	}
	switch {
	case d.severity == periodSeverity && ours.class() == orbit.Periodic:
		return fmt.Sprintf("period %d against %d", claim.period(), ours.period())
	case d.severity == periodSeverity:
		return fmt.Sprintf("period %d against %s", claim.period(), kind(ours))
	case d.ofKind():
		return kind(claim) + " against " + kind(ours)
	}
	name := fmt.Sprint("lyapunov", d.number+1)
	if k := d.number - ours.exponents(); k >= 0 {
		name = fmt.Sprint("observable", k/4+1)
		if k/4 < len(j.Observables) {
			name = j.Observables[k/4]
		}
		name += [...]string{"_min", "_mean", "_max", "_peaks"}[k%4]
	}
	return fmt.Sprintf("%s %v against %v", name, claim.number(d.number), ours.number(d.number))
}
