package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// At r = 4 the logistic map has as many cycles as there are binary necklaces.
func TestEveryCycleOfTheFullLogisticMap(t *testing.T) {
	slow(t)
	s := load(t, "logistic", map[string]float64{"r": 4})
	for i, want := range []int{2, 1, 2, 3, 6, 9, 18, 30} {
		if got, _, _ := Cycles(t.Context(), s.Map, i+1); len(got) != want {
			t.Errorf("period %d: %d cycles, want %d", i+1, len(got), want)
		}
	}
}

func TestCycles(t *testing.T) {
	for _, test := range []struct {
		name, model string
		period      int
		kinds       []string
		last        []float64 // the last cycle's first point
		note        string
	}{
		{"epidemic", "sis_logistic", 1, []string{"saddle", "unstable focus", "unstable node"}, []float64{2.2 / 0.7, 0}, ""},
		{"double root", "state x = 0.1; x' = x*(1 - x)", 1, []string{"non-hyperbolic"}, []float64{0}, ""},
		{"no 2-cycle at the flip", "state x = 0.1; x' = 3*x*(1 - x)", 2, nil, nil, ""},
		{"none", "state x = 0.1; x' = x + exp(-x^2)", 1, nil, nil, ""},
		{"pole", "state x = 0.1; x' = x + 1/x", 1, nil, nil, ""},
		{"line", "state x = 0.1; state q = 0.1; x' = 0.5*(q^2 - 1)*x; q' = q + x", 1, []string{"non-isolated"}, nil, "not all isolated"},
		{"conserved total", sirs, 1, []string{"non-hyperbolic", "non-hyperbolic"}, []float64{1e6, 0, 0}, "conserves a total of S, I, R"},
		{"infinite slope", "state x = 0.5; x' = sqrt(x)", 1, []string{"not differentiable", "stable node"}, []float64{1}, ""},
		{"clamp", "state x = 0.5; x' = max(0, 2*x*(1 - x))", 1, []string{"on a border", "stable node"}, []float64{0.5}, ""},
		{"undefined under a min", "state x = 1; x' = min(-2, log(x))", 1, nil, nil, ""},
		{"forced", "state x = 0; clock t mod 2; x' = if(t == 0, 0.5, 1.2)*x + 1", 1, []string{"stable node"}, []float64{5.5}, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			cycles, notes, _ := Cycles(t.Context(), load(t, test.model, nil).Map, test.period)
			var kinds []string
			for _, c := range cycles {
				kinds = append(kinds, c.Kind)
				if c.Stable != strings.HasPrefix(c.Kind, "stable") {
					t.Errorf("stable = %v for %v", c.Stable, c)
				}
			}
			if !slices.Equal(kinds, test.kinds) || test.last != nil && !floats.EqualApprox(cycles[len(cycles)-1].Points[0], test.last, 1e-12) {
				t.Errorf("got %v", cycles)
			}
			if all := strings.Join(notes.Notes, " "); !strings.Contains(all, test.note) || test.note == "" && all != "" {
				t.Errorf("notes = %v", notes)
			}
		})
	}
}

func TestTotalsKeepTheirMultiplier(t *testing.T) {
	cycles, _, _ := Cycles(t.Context(), load(t, sirs, nil).Map, 1)
	// With R = N - S - I the Jacobian at the endemic point is [0.65 -0.6; 0.25 1].
	if c := cycles[0]; c.KindAtTotals != "stable focus" || c.Multipliers[0] != 1 || cmplx.Abs(c.Multipliers[1]*c.Multipliers[2]-0.8) > 1e-12 {
		t.Errorf("got %+v", c)
	}
}

// In each model x has the 2-cycle of the logistic map, and y is given a tiny value beside it.
func TestOnlyAStateOnAnInvariantAxisIsReportedAsZero(t *testing.T) {
	const r, tiny = 3.2, 1e-30
	x := (r + 1 + math.Sqrt((r-3)*(r+1))) / (2 * r)
	for update, want := range map[string]float64{
		"0.5*y": 0, "3*y*(1 - y)": 0, "y*(1 - y)": 0, "y^2": 0,
		"0.5*y + 0.5e-30": tiny, "y*exp(1 - y/1e-30)": tiny,
	} {
		s := load(t, "state x = 0.5 in [0, 1]; state y = 0.5 in [0, 1]; x' = 3.2*x*(1 - x); y' = "+update, nil)
		f := newFamily(t.Context(), s.Map)
		cycle := f.report(f.iterate([]float64{x / f.scale[0], tiny / f.scale[1]}, 2, nil))
		for _, point := range cycle.Points {
			if math.Abs(point[1]-want) > 1e-9*want {
				t.Errorf("y' = %s: y = %v, want %v", update, point[1], want)
			}
		}
	}
}
