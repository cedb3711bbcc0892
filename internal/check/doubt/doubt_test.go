package doubt

import (
	"math"
	"reflect"
	"testing"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/model"
)

type orbitAt struct {
	a           float64
	nudgeParams bool
}

func (o orbitAt) Orbit() Orbit {
	return Orbit{[]float64{o.a, orbit.NaN, orbit.NaN, orbit.NaN}, orbit.Budget{Transient: 200, Steps: 200}, o.nudgeParams}
}

// ends returns the last states of the runs of one orbit.
func ends(t *testing.T, text string, o orbitAt, how Rerun) (states [][]float64) {
	t.Helper()
	m, err := model.Parse("test", []byte("param a = 1; "+text))
	if err != nil {
		t.Fatal(err)
	}
	p := orbit.Problem{System: m.System(), Inputs: []syntax.Var{{}}, MaxPeriod: 4, KeepState: true}
	s := NewSolver(reference.Open(orbit.Choice{}), p, false)
	defer s.Close()
	err = Again(t.Context(), s, []orbitAt{o}, how, func(_ orbitAt, runs []orbit.Outcome) {
		for _, run := range runs {
			states = append(states, trace.Row(run.Of.State, run.Index))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return states
}

func TestNudgesAreSmallAndRepeatable(t *testing.T) {
	const still = "state x = 2, y = 0, z = 1; x' = x; y' = y; z' = a"
	all := ends(t, still, orbitAt{a: 3}, Rerun{Nudges: 8})
	for _, end := range all {
		if gap := math.Abs(end[0]/2 - 1); gap == 0 || gap > 1e-10 || end[1] != 0 || end[2] != 3 {
			t.Errorf("(2, 0) with a = 3 is nudged to %v", end)
		}
	}
	if later := ends(t, still, orbitAt{a: 3}, Rerun{First: 5, Nudges: 3}); !reflect.DeepEqual(later, all[5:]) {
		t.Errorf("the nudges from 5 on are %v, and were %v", later, all[5:])
	}
	if end := ends(t, still, orbitAt{3, true}, Rerun{Nudges: 1})[0]; end[2] == 3 || math.Abs(end[2]/3-1) > 1e-10 {
		t.Errorf("a = 3 is nudged to %v", end[2])
	}
}

func TestALongerRunGoesFurther(t *testing.T) {
	const counter = "state x = 0, y = 0, z = 0; x' = x + a; y' = y/2; z' = z/2"
	if short, long := ends(t, counter, orbitAt{a: 1}, Rerun{})[0][0], ends(t, counter, orbitAt{a: 1}, Rerun{Longer: 8})[0][0]; short > 500 || long < 8*400 {
		t.Errorf("%v steps, and %v in the longer run", short, long)
	}
}

func TestDeviations(t *testing.T) {
	for value, want := range map[float64]float64{2.5: 0, 6: 3, -1: 2} { // the mean is 2 and the deviation 1
		if got := Deviations(value, 1, []float64{1, 2, 3}); got != want {
			t.Errorf("%v lies %v deviations off, want %v", value, got, want)
		}
	}
}
