package bifurcation

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

// competition returns a model of weakly competing species, any set of which can live together.
func competition(species int) string {
	var lines []string
	for i := range species {
		lines = append(lines, fmt.Sprintf("state x%d = 0.5 in [0, 1.5]", i))
	}
	for i := range species {
		lines = append(lines, fmt.Sprintf("x%d' = x%[1]d*exp(1.%[1]d*(1 - x%[1]d - 0.2*x%d))", i, (i+1)%species))
	}
	return strings.Join(lines, "; ")
}

// A full shift on k symbols has (1/p) Σ μ(d) k^(p/d) cycles of period p.
func TestEveryCycleIsFound(t *testing.T) {
	for _, test := range []struct {
		name, model  string
		set          map[string]float64
		period, want int
	}{
		{"a repeller in the line", "state x = 0.3 in [0, 1]; x' = 3*min(x, 1 - x)", nil, 7, 18},
		{"Hénon's attractor", "henon", map[string]float64{"a": 1.4, "b": 0.3}, 18, 233}, // Galias, Int. J. Bifurcation Chaos 11 (2001) 2427
		{"Hénon's horseshoe", "henon", map[string]float64{"a": 6, "b": 0.3}, 8, 30},
		{"three symbols", "state x = 0.3 in [-1, 1]; x' = 4*x^3 - 3*x", nil, 5, 48},
		{"two expanding states", "state x = 0.3 in [0, 1]; state y = 0.1 in [0, 1]; x' = 4*x*(1 - x); y' = 4*y*(1 - y)", nil, 4, 60},
		{"the cat map", "state x = 0.3 mod 1; state y = 0.123 mod 1; x' = 2*x + y; y' = x + y", nil, 5, 24}, // (123 - 2 - 1)/5, by the trace of its 5th power
		{"crashes to 1e-14", "state x = 0.3; x' = x*exp(5*(1 - x))", nil, 8, 30},
		{"seven species", competition(7), nil, 1, 128},
	} {
		t.Run(test.name, func(t *testing.T) {
			if test.want > 20 {
				slow(t)
			}
			cycles, coverage, err := Cycles(t.Context(), load(t, test.model, test.set).Map, test.period)
			if err != nil || len(cycles) != test.want || !coverage.Complete {
				t.Errorf("%d cycles, want %d; %v, %v", len(cycles), test.want, coverage, err)
			}
		})
	}
}

// There are 52,377 cycles of period 20.
func TestASearchThatIsCutShortSaysSo(t *testing.T) {
	f := newFamily(t.Context(), load(t, "logistic", map[string]float64{"r": 4}).Map)
	roots := f.search(20, effort{starts: 50, work: 2_000_000, thorough: true})
	if c := f.coverage(); len(roots) == 0 || c.Complete || !strings.Contains(c.Notes[0], "may be incomplete") {
		t.Errorf("%d cycles, and %v", len(roots), c)
	}
}

// Each of these maps has a constant determinant, which the multipliers must share.
func TestSmallMultipliersKeepTheirDigits(t *testing.T) {
	slow(t)
	const tolerance = 1e-9 // relative; each of the steps adds a few roundings
	for _, test := range []struct {
		name, model string
		set         map[string]float64
		period      int
		determinant float64 // of one iterate
	}{
		{"Hénon", "henon", map[string]float64{"a": 1.4, "b": 1e-5}, 4, -1e-5},
		{"one step", "henon", map[string]float64{"a": 1.4, "b": 1e-18}, 1, -1e-18},
		{"a small complex pair", "state x = 0.1; state y = 0; state z = 0; x' = 1.8 - x^2 + 1e-6*z; y' = x; z' = y", nil, 5, 1e-6},
		{"a clock", "state x = 0.1; state y = 0; clock t mod 12; x' = 1 - (0.3 + 0.01*t)*x^2 + y; y' = 0.01*x", nil, 1, 1e-24},
	} {
		cycles, _, _ := Cycles(t.Context(), load(t, test.model, test.set).Map, test.period)
		if len(cycles) == 0 {
			t.Errorf("%s: no cycles", test.name)
		}
		for _, c := range cycles {
			got := complex(1, 0)
			for _, mu := range c.Multipliers {
				got *= mu
			}
			if want := math.Pow(test.determinant, float64(test.period)); !(cmplx.Abs(got/complex(want, 0)-1) < tolerance) {
				t.Errorf("%s: the multipliers %v have the product %v, want %v", test.name, c.Multipliers, got, want)
			}
		}
	}
}

func TestAMultiplierOfZeroStaysZero(t *testing.T) {
	s := load(t, "state x = 0.1; state y = 0; let z = 0.3*x + 0.7*y; x' = 1 + 0.1*z; y' = 0.6*z", nil)
	cycles, _, _ := Cycles(t.Context(), s.Map, 1)
	if len(cycles) != 1 || !scalar.EqualWithinAbs(real(cycles[0].Multipliers[0]), 0.45, negligible) || cycles[0].Multipliers[1] != 0 {
		t.Errorf("got %v", cycles)
	}
}

func TestSymmetricCycles(t *testing.T) {
	for _, test := range []struct {
		name, model           string
		period, cycles, kinds int
	}{
		{"odd", "state x = 0.1; x' = 2*x - x^3", 1, 3, 2},
		{"odd about another point", "state x = 1.1 in [-1, 3]; x' = 1 + 2*(x - 1) - (x - 1)^3", 1, 3, 2},
		{"nearly odd", "state x = 0.1; x' = 2*x - x^3 + 1e-6", 1, 3, 3},
		{"equal multipliers alone", "state x = 0.3 in [0, 1]; x' = 3*min(x, 1 - x)", 5, 6, 6},
		{"two patches", "state x = 0.3 in [0, 1]; state y = 0.1 in [0, 1]; x' = 2*x*(1 - x); y' = 2*y*(1 - y)", 1, 4, 3},
		{"a third of a turn", "state x = 0.3 in [-1, 1]; state y = 0.1 in [-1, 1]; x' = 0.5*x + x^2 - y^2; y' = 0.5*y - 2*x*y", 1, 4, 2},
	} {
		cycles, _, _ := Cycles(t.Context(), load(t, test.model, nil).Map, test.period)
		kinds := slices.DeleteFunc(slices.Clone(cycles), func(c Cycle) bool { return c.CopyOf != nil })
		if len(cycles) != test.cycles || len(kinds) != test.kinds {
			t.Errorf("%s: %d cycles of %d kinds, want %d of %d", test.name, len(cycles), len(kinds), test.cycles, test.kinds)
		}
	}
}

// The fixed points are 0 and 0.3, which rounding may put on either side of a bound.
func TestConstraintsOnCycles(t *testing.T) {
	for condition, want := range map[string]int{
		"x >= 0 and x <= 0.3": 2, "x >= 0.3": 1, "x > 0": 1, "not (x < 0.3)": 1, "x < 0.1 or x > 0.2": 2, "x <= 0.2999999": 1, "x > 1": 0,
	} {
		cycles, _, _ := Cycles(t.Context(), load(t, "state x = 0.1; x' = x*exp(1 - x/0.3); require "+condition, nil).Map, 1)
		if got := slices.IndexFunc(append(cycles, Cycle{}), func(c Cycle) bool { return !c.Feasible }); len(cycles) != 2 || got != want {
			t.Errorf("%s: want %d feasible ones first, got %v", condition, want, cycles)
		}
	}
}
