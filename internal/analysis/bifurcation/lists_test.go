package bifurcation

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

func along(t *testing.T, source, axis string, o AlongOptions) ([]Bifurcation, Coverage) {
	t.Helper()
	s := load(t, source, nil)
	list, coverage, err := Along(t.Context(), s.Map, s.axis(t, axis), o)
	if err != nil {
		t.Fatal(err)
	}
	return list, coverage
}

func mentions(c Coverage, text string) bool {
	return strings.Contains(strings.Join(c.Notes, " "), text)
}

// The gaps between the flips shrink by Feigenbaum's ratio, whatever the map.
func TestDeepCascades(t *testing.T) {
	slow(t)
	const feigenbaum, tolerance = 4.6692016, 1e-3 // the ratio has converged to 1e-5, and the last gap has five digits
	for _, test := range []struct {
		model, axis       string
		period, maxPeriod int
		flips             int
	}{
		{"logistic", "r=2.9:3.57", 1, 1024, 11},
		{"logistic", "r=3.5699:3.56995", 1, 512, 3},
		{"logistic", "r=3.84:3.85", 3, 768, 9},
		{"henon", "a=0.2:1.0581", 1, 512, 10},
		{"param r = 2; state x = 500; x' = x*exp(r*(1 - x/1000))", "r=1:2.693", 1, 512, 10},
	} {
		list, coverage := along(t, test.model, test.axis, AlongOptions{Period: test.period, MaxPeriod: test.maxPeriod})
		n := len(list)
		if n != test.flips || list[n-1].Period != test.maxPeriod || !mentions(coverage, "doubling goes on") ||
			slices.ContainsFunc(list, func(b Bifurcation) bool { return b.Type != Flip || b.Criticality != "supercritical" }) {
			t.Fatalf("%s along %s: %v %s", test.model, test.axis, coverage, listing(list))
		}
		if ratio := (list[n-2].Value - list[n-3].Value) / (list[n-1].Value - list[n-2].Value); !scalar.EqualWithinAbs(ratio, feigenbaum, tolerance) {
			t.Errorf("%s along %s: the last ratio is %v", test.model, test.axis, ratio)
		}
		if test.maxPeriod == 1024 && !scalar.EqualWithinAbs(list[n-2].Value, 3.56994513734, 1e-11) { // as many digits as are given
			t.Errorf("the flip of period 512 is at %v", list[n-2].Value)
		}
	}
}

func TestACycleThatCannotBeFollowedIsReported(t *testing.T) {
	slow(t)
	if _, coverage := along(t, "henon", "a=1:3", AlongOptions{Period: 1, MaxPeriod: 32}); coverage.Complete || !mentions(coverage, "too unstable") {
		t.Errorf("got %v", coverage)
	}
}

// A control ρ f + (1 - ρ) x moves no fixed point, so none meets another.
func TestTheIdentityIsNoBifurcation(t *testing.T) {
	const parasitoid = "param rho = 0.5; state H = 0.5 in [0, 2]; state P = 0.2 in [0, 1]; let f = H*exp(1.5*(1 - H) - 3*P); let g = H*(1 - exp(-3*P)); "
	for name, source := range map[string]string{
		"one state":     "param rho = 0.5; state x = 0.4; x' = rho*2.5*x*(1 - x) + (1 - rho)*x",
		"two states":    parasitoid + "H' = rho*f + (1 - rho)*H; P' = rho*g + (1 - rho)*P",
		"one of two":    parasitoid + "H' = rho*f + (1 - rho)*H; P' = g",
		"in a rate":     "param rho = 0.5; state x = 0.4; x' = x*exp(rho*(1 - x))",
		"not at 0":      "param rho = 0.5; state x = 0.4; x' = x + (rho - 0.1)*x*(1 - x)",
		"with a season": "param rho = 0.5; state x = 0.4; clock t mod 2; x' = x + rho*x*(1 + t - x)",
	} {
		list, coverage := along(t, source, "rho=-0.2:0.3", AlongOptions{Period: 1, MaxPeriod: 1})
		if slices.ContainsFunc(list, func(b Bifurcation) bool { return b.Type != Flip && b.Type != NeimarkSacker }) || !coverage.Complete || !mentions(coverage, "as the identity does") {
			t.Errorf("%s: %v %s", name, coverage, listing(list))
		}
	}
}

// Below a cap a linear map has a segment of fixed points, and the attractor does jump.
func TestASegmentOfFixedPointsIsListed(t *testing.T) {
	list, _ := along(t, "param a = 0.5; state x = 0.5 in [0, 2]; x' = min(a*x, 1)", "a=0.5:1.6", AlongOptions{Period: 1, MaxPeriod: 1})
	if !slices.ContainsFunc(list, func(b Bifurcation) bool { return b.Criticality == "degenerate" && math.Abs(b.Value-1) < samePoint }) {
		t.Error(listing(list))
	}
}

// Each model has one positive fixed point, which runs off to infinity as deaths cease.
func TestNoFoldWhereABranchRunsToInfinity(t *testing.T) {
	slow(t)
	for _, test := range []struct{ model, x, y string }{
		{"lpa.map", "c_pa=0:1", "mu_a=0:1"},
		{"param b = 3; param s = 0.5; state x = 1 in [0, 10]; x' = b*x*exp(-x) + s*x", "b=2:20", "s=0:1"},
	} {
		s := load(t, test.model, nil)
		plane, err := Curves(t.Context(), s.Map, s.axis(t, test.x), s.axis(t, test.y), CurveOptions{MaxPeriod: 1, Unstable: true})
		if err != nil || len(plane.Curves) == 0 {
			t.Fatalf("%s: %v, %v", test.model, plane, err)
		}
		for _, c := range plane.Curves {
			if c.Type == Fold {
				t.Errorf("%s: a fold from %v", test.model, c.Points[0])
			}
		}
	}
}

// Parasitoids invade all three patches at a = 1, and unevenly at a(1 - 3n) = 1.
func TestPatches(t *testing.T) {
	slow(t)
	list, coverage := along(t, "patches.map", "a=0.5:6", AlongOptions{Period: 1, MaxPeriod: 1})
	var got []Type
	for _, b := range list {
		if got = append(got, b.Type); slices.Min(b.Point) < 0 || !b.Feasible {
			t.Errorf("negative populations: %s", listing([]Bifurcation{b}))
		}
	}
	if !slices.Equal(got, []Type{Transcritical, NeimarkSacker, Transcritical, NeimarkSacker}) || !list[1].Attracting || list[2].Attracting ||
		math.Abs(list[0].Value-1) > samePoint || math.Abs(list[2].Value-1/0.85) > samePoint || !mentions(coverage, "--all") {
		t.Errorf("%v %s", coverage, listing(list))
	}
}

// The fixed points ±√(r - 1) leave 0 at r = 1 and flip at r = 2. That at 0 flips at r = -1.
func TestConstraintsAndCopies(t *testing.T) {
	const odd = "param r = 0; state x = 0.1; x' = r*x - x^3"
	for _, test := range []struct {
		require      string
		all          bool
		rows, copies int
	}{
		{"", false, 3, 1}, {"", true, 4, 0}, {"; require x > 0", false, 3, 0}, {"; require x > 0.5", false, 1, 0}, {"; require x > 0.5", true, 4, 0},
	} {
		list, _ := along(t, odd+test.require, "r=-2:2.1", AlongOptions{Period: 1, MaxPeriod: 1, All: test.all})
		copies := 0
		for _, b := range list {
			copies += len(b.Copies)
		}
		if len(list) != test.rows || copies != test.copies || !list[0].Feasible {
			t.Errorf("%+v: %d copies in %s", test, copies, listing(list))
		}
	}
}

// The flip at a = 3 has x = 2b/3.
func TestCurvesEndAtAConstraint(t *testing.T) {
	s := load(t, "param a = 2; param b = 1; state x = 0.4; x' = a*x*(1 - x/b); require x <= 1", nil)
	plane, err := Curves(t.Context(), s.Map, s.axis(t, "a=2:4"), s.axis(t, "b=1:2"), CurveOptions{MaxPeriod: 1})
	if err != nil || len(plane.Curves) != 1 {
		t.Fatalf("%v, %v", plane, err)
	}
	points := plane.Curves[0].Points
	if top := max(points[0][1], points[len(points)-1][1]); !scalar.EqualWithinAbs(top, 1.5, 10*nearCritical) { // the constraint's slack
		t.Errorf("the curve ends at b = %v", top)
	}
}

// Two equal delayed logistic maps each have a Neimark-Sacker point at r = 2, and two equal logistic maps a flip at r = 3.
func TestRepeatedMultipliersAreLocatedFully(t *testing.T) {
	const tolerance = 1e-11 // the twelve digits that are printed
	for source, want := range map[string]float64{
		"param r = 2; state x = 0.4; state y = 0.4; state v = 0.4; state w = 0.4; x' = r*x*(1 - y); y' = x; v' = r*v*(1 - w); w' = v; require x > 0.1 and v > 0.1": 2,
		"param r = 2; state x = 0.4; state v = 0.4; x' = r*x*(1 - x); v' = r*v*(1 - v); require x > 0.1 and v > 0.1":                                               3,
	} {
		if list, _ := along(t, source, "r=1.5:3.2", AlongOptions{Period: 1, MaxPeriod: 1}); len(list) != 1 || !scalar.EqualWithinAbs(list[0].Value, want, tolerance) {
			t.Errorf("want one at %v, got %s", want, listing(list))
		}
	}
}
