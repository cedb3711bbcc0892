package verify

// Standard says how closely a claim must match an engine's own result.
type Standard struct {
	// Name is "bits", "fp64" or "fp32".
	Name string

	// Exponent is the least tolerance on any exponent.
	Exponent float64

	// Nudges lists how many nudged starts are added at each stage, for as long
	// as a difference is not explained.
	Nudges []int

	bits     bool    // any difference counts
	rounding float64 // the absolute error of a multiplier near 0, and the size of a middling nudge
	observed float64 // the tolerance on a cycle's observables, over their magnitude
	tiny     float64 // a state below this is at the mercy of underflow
	single   bool    // parameters were rounded too

	nudgesInputs bool // parameters are nudged though they were not rounded
}

// The standards for results of dynatlas itself.
var (
	// Bits is for an engine that should give the very same results.
	Bits = Standard{Name: "bits", bits: true, Exponent: 1e-9, rounding: 1e-13, observed: 1e-7, tiny: 1e-280}

	// Double is for 64-bit results from another engine.
	Double = Standard{Name: "fp64", Exponent: 1e-9, Nudges: []int{3, 12, 48, 448}, rounding: 1e-13, observed: 1e-7, tiny: 1e-280}

	// Single is for 32-bit results.
	Single = Standard{Name: "fp32", Exponent: 1e-3, Nudges: []int{3, 12, 48, 448}, rounding: 1e-5, observed: 2e-3, tiny: 1e-30, single: true}
)

// Verdict is the outcome of checking one orbit.
type Verdict uint8

// The verdicts, from best to worst.
const (
	Agree        Verdict = iota
	Inconclusive         // the results differ, but neither is shown to be wrong
	Disagree
)

func (v Verdict) String() string { return [...]string{"agree", "inconclusive", "disagree"}[v] }

// Finding is a verdict with its grounds, which are empty for Agree.
type Finding struct {
	Verdict    Verdict
	Difference string  // the claim first, as in "period 4 against 2"
	Reason     string  // why it is inconclusive, or what else is known
	Severity   float64 // orders findings: a class outranks a period, and a period any number
}
