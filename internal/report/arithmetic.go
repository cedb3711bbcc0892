package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/analysis/rounding"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store"
)

// NarrowAxis is the kind of Arithmetic in which pixels of an axis have the same value.
const NarrowAxis = "narrow_axis"

// Arithmetic is a part of a result that floating-point arithmetic made, and the map did not.
type Arithmetic struct {
	Kind  string   `json:"kind"`            // "collapse", "underflow" or "narrow_axis"
	Names []string `json:"names"`           // of the states that are caught, or of the axis
	Atlas string   `json:"atlas,omitempty"` // in a series, the label of the atlas

	Share    float64            `json:"share,omitempty"`    // of many orbits, as a sample estimates it
	At       map[string]float64 `json:"at,omitempty"`       // the axes at one of them
	Step     int                `json:"step,omitempty"`     // the iterate at which that orbit was caught
	Distinct int                `json:"distinct,omitempty"` // the different values that an axis has

	Message string `json:"message"`
	Advice  string `json:"advice"`
}

// ArithmeticOf puts into words a finding in an orbit of f.
func ArithmeticOf(found rounding.Finding, f *job.Family) Arithmetic {
	a := Arithmetic{Kind: found.Kind, Step: found.Step}
	for _, i := range found.States {
		a.Names = append(a.Names, f.System.States[i].Name)
	}
	states, when := strings.Join(a.Names, " and "), fmt.Sprintf("after %d %s", a.Step, f.System.Timing().Unit())
	if a.Kind == rounding.Collapse {
		a.Message = fmt.Sprintf("%s collapsed onto a repelling cycle %s, when the digits of fp%d ran out", states, when, f.Job.Precision)
		a.Advice = "The collapse is made by binary arithmetic, and the exact map does not do it. " +
			"A slope such as 2 shifts a digit out at every step: change it a little, as to 1.9999999"
	} else {
		a.Message = fmt.Sprintf("%s underflowed %s: fp%d rounded it onto an invariant value that the exact orbit never reaches", states, when, f.Job.Precision)
		a.Advice = "What follows an underflow is made by the arithmetic. Iterate the logarithm of the small quantity, or add a tiny inflow to it"
	}
	a.Advice += orWider(f)
	return a
}

// ExtentOf puts into words a finding in this share of many orbits.
func ExtentOf(x rounding.Extent, share float64, f *job.Family) Arithmetic {
	a := ArithmeticOf(x.Finding, f)
	a.Share, a.At = share, map[string]float64{}
	for v, value := range x.Example {
		a.At[f.System.Name(v)] = value
	}
	at := Join(slices.Sorted(maps.Keys(a.At)), func(_ int, name string) string { return fmt.Sprintf("%s = %.6g", name, a.At[name]) })
	a.Message = fmt.Sprintf("in about %s of the orbits, such as that at %s, %s", Percent(share), at, a.Message)
	return a
}

// NarrowAxes describes the axes whose pixels do not all differ in the precision of f.
func NarrowAxes(f *job.Family, axes ...store.Axis) (all []Arithmetic) {
	for _, axis := range axes {
		if distinct := rounding.DistinctValues(axis, f.Job.Precision == 32); axis.Name != "" && distinct < axis.Size {
			all = append(all, Arithmetic{
				Kind: NarrowAxis, Names: []string{axis.Name}, Distinct: distinct,
				Message: fmt.Sprintf("the axis %s is too narrow for fp%d: its %d pixels have %d different values", axis.Name, f.Job.Precision, axis.Size, distinct),
				Advice:  "Neighbouring pixels repeat one orbit. Widen the axis, or use fewer pixels" + orWider(f),
			})
		}
	}
	return all
}

// orWider ends a sentence of advice.
func orWider(f *job.Family) string {
	if f.Job.Precision == 32 {
		return ". It may be enough to use --precision 64."
	}
	return "."
}

// AdviceOn returns the advice on some findings, each sentence once.
func AdviceOn(all []Arithmetic) (advice []string) {
	for _, a := range all {
		if !slices.Contains(advice, a.Advice) {
			advice = append(advice, a.Advice)
		}
	}
	return advice
}

func (l *Lines) addArithmetic(all []Arithmetic) {
	var texts []string
	for _, a := range all {
		if a.Atlas != "" {
			a.Message = a.Atlas + ": " + a.Message
		}
		texts = append(texts, a.Message)
	}
	l.Add("Arithmetic", texts...)
}
