package bifurcation

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

const (
	skewTent = "param mu = 0; param s = -1.5; state x = 0.1; x' = mu + if(x < 0, 0.5*x, s*x)"
	sirs     = "param b = 2; param N = 1e6; state S = 0.9*N; state I = 0.1*N; state R = 0; " +
		"S' = S - b*S*I/N + 0.1*R; I' = I + b*S*I/N - 0.5*I; R' = R + 0.5*I - 0.1*R"
)

// Each row lists every bifurcation on its axis.
func TestAlong(t *testing.T) {
	type want struct {
		kind        Type
		period      int
		value       float64
		criticality string
	}
	const super, sub = "supercritical", "subcritical"
	sqrt := math.Sqrt
	for _, test := range []struct {
		name, model, axis string
		period, maxPeriod int
		want              []want
	}{
		{"logistic", "logistic", "r=0:4", 1, 4, []want{
			{Transcritical, 1, 1, ""}, {Flip, 1, 3, super}, {Flip, 2, 1 + sqrt(6), super}, {Flip, 4, 3.5440903596, super}}},
		{"period 3", "logistic", "r=2.8:4", 3, 3, []want{{Fold, 3, 1 + sqrt(8), ""}, {Flip, 3, 3.8414990075, super}}},
		{"cascade begun outside the axis", "logistic", "r=3.2:3.55", 1, 4, []want{{Flip, 2, 1 + sqrt(6), super}, {Flip, 4, 3.5440903596, super}}},
		{"flip at the end of the axis", "logistic", "r=2:3", 1, 8, []want{{Flip, 1, 3, super}}},
		{"narrow axis", "logistic", "r=2.9999999:3.0000002", 1, 8, []want{{Flip, 1, 3, super}}},
		{"wide axis", "logistic", "r=1.5:300", 1, 2, []want{{Flip, 1, 3, super}, {Flip, 2, 1 + sqrt(6), super}}},
		{"Hénon", "henon", "a=-0.5:1", 1, 2, []want{
			{Fold, 1, -0.49 / 4, ""}, {Flip, 1, 3 * 0.49 / 4, super}, {Flip, 2, 0.49 + 1.69/4, super}}},
		{"delayed logistic", "param r = 2; state x = 0.1; state y = 0.1; x' = r*x*(1 - y); y' = x", "r=0.5:2.3", 1, 8, []want{
			{Transcritical, 1, 1, ""}, {NeimarkSacker, 1, 2, super}}},
		{"neutral saddle at a = 2", "param a = 2; state x = 0.1; state y = 0; x' = a*x + y^2; y' = y/2", "a=1.5:2.5", 1, 8, nil},
		{"odd", "param r = 0; state x = 0.1; x' = r*x - x^3", "r=-2:2.1", 1, 1, []want{
			{Flip, 1, -1, sub}, {Pitchfork, 1, 1, super}, {Flip, 1, 2, super}}},
		{"subcritical pitchfork off the origin", "param r = 0; state x = 3; let z = x - 3 - r; x' = 3 + r + r*z + z^3 - 2*z^5", "r=0.5:1.1", 1, 1, []want{
			{Fold, 1, 0.875, ""}, {Pitchfork, 1, 1, sub}}},
		{"imperfect pitchfork", "param r = 0; state x = 0.1; x' = x + 2e-6 + r*x - x^3", "r=-0.5:0.5", 1, 1, []want{{Fold, 1, 3e-4, ""}}},
		{"isola", "param r = 0; state x = 0.1 in [-1, 1]; x' = x + x^2 + (r - 0.33)^2 - 1e-4", "r=-1:1", 1, 1, []want{
			{Fold, 1, 0.32, ""}, {Fold, 1, 0.34, ""}}},
		{"bubble", "param r = 0; state x = 0.4; x' = (3.001 - r^2)*x*(1 - x)", "r=-1:1", 1, 8, []want{
			{Flip, 1, -sqrt(0.001), super}, {Flip, 1, sqrt(0.001), super}}},
		{"dependent parameter", "param s = 1; param r = s^2; state x = 0.4; x' = r*x*(1 - x)", "s=1.1:1.8", 1, 8, []want{{Flip, 1, sqrt(3), super}}},
		{"head counts", "param r = 2; state x = 4e8; x' = r*x*(1 - x/1e9)", "r=0.5:3.2", 1, 8, []want{{Transcritical, 1, 1, ""}, {Flip, 1, 3, super}}},
		{"tiny units", "param r = 2; state x = 4e-10; x' = r*x*(1 - x*1e9)", "r=0.5:3.2", 1, 8, []want{{Transcritical, 1, 1, ""}, {Flip, 1, 3, super}}},
		{"slow Hopf", "param a = 0; state x = 0.1; state y = 0; let g = a - x^2 - y^2; x' = x + 1e-3*(g*x - y); y' = y + 1e-3*(g*y + x)",
			"a=-1:1", 1, 8, []want{{NeimarkSacker, 1, (sqrt(1-1e-6) - 1) * 1e3, super}}},
		{"step size from 0", "param h = 1; state x = 0.4; x' = x + h*x*(1 - x)", "h=0:2.2", 1, 8, []want{{Flip, 1, 2, super}}},
		{"angle", "circle", "Omega=0:1", 1, 8, []want{{Fold, 1, 0.9 / (2 * math.Pi), ""}, {Fold, 1, 1 - 0.9/(2*math.Pi), ""}}},
		{"angle written with mod", "param w = 0; state x = 0.1; x' = mod(x + w - 0.1*sin(2*pi*x), 1)", "w=-0.5:0.5", 1, 1, []want{
			{Fold, 1, -0.1, ""}, {Fold, 1, 0.1, ""}}},
		{"jump at a seam", "param a = 1; state x = 0.1 mod 1; x' = a*x + 0.3", "a=0.1:2", 1, 8, []want{
			{BorderCollision, 1, 0.7, ""}, {BorderCollision, 1, 1.7, ""}}},
		{"conserved total", sirs, "b=0.1:3", 1, 8, []want{{Transcritical, 1, 0.5, ""}}},
		{"area-preserving", "param K = 1; state t = 1 mod 2*pi; state p = 0.1 mod 2*pi; p' = p + K*sin(t); t' = t + p'", "K=0.1:6", 1, 2,
			[]want{{Flip, 1, 4, ""}}},
		{"two multipliers at once", "param r = 0; state x = 0.1; state y = 0.2; x' = r*x/(1 + x^2); y' = r*y/(1 + x^2)", "r=-1.5:0", 1, 1,
			[]want{{Flip, 1, -1, ""}}},
		{"forced", "param r = 1; state x = 0.1; clock t mod 2; x' = if(t == 0, r, 0.5)*x/(1 + x)", "r=1:4", 1, 8, []want{{Transcritical, 1, 2, ""}}},
		{"Rulkov", "rulkov", "sigma=-0.4:0.4", 1, 8, []want{{NeimarkSacker, 1, 2 - sqrt(5/0.999), sub}}},
		{"skew tent", skewTent, "mu=-1:1", 1, 8, []want{{BorderCollision, 1, 0, ""}}},
		{"jump", "param mu = 0; state x = 0.1; x' = mu + x/2 - (x >= 0)", "mu=-1:2", 1, 1, []want{
			{BorderCollision, 1, 0, ""}, {BorderCollision, 1, 1, ""}}},
		{"switch that changes nothing", "param mu = 0; state x = 0.1; x' = mu + if(x < 5, x/2, abs(x))", "mu=-1:1", 1, 8, nil},
		{"kink in the parameter", "param s = 0; state x = 0.4; x' = (2 + abs(s))*x*(1 - x)", "s=-1.2:1.2", 1, 8, []want{
			{Flip, 1, -1, super}, {Flip, 1, 1, super}}},
		{"capped logistic", "param r = 2; state x = 0.4; x' = min(r*x*(1 - x), 0.6)", "r=1.5:3.5", 1, 8, []want{{BorderCollision, 1, 2.5, ""}}},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := load(t, test.model, nil)
			axis := s.axis(t, test.axis)
			got, notes, err := Along(t.Context(), s.Map, axis, AlongOptions{Period: test.period, MaxPeriod: test.maxPeriod})
			if err != nil || len(got) != len(test.want) || !notes.Complete {
				t.Fatalf("error %v, notes %v, want %v, got %s", err, notes, test.want, listing(got))
			}
			for i, w := range test.want {
				b := got[i]
				if b.Type != w.kind || b.Period != w.period || b.Criticality != w.criticality || !scalar.EqualWithinAbs(b.Value, w.value, 1e-9) {
					t.Errorf("want %v, got %s", w, listing(got[i:i+1]))
				}
				if !strings.Contains(test.model, "mod") && test.model != "circle" { // the check does not wrap angles
					checkWithReference(t, s, axis, b)
				}
			}
		})
	}
}

// The normal form of z' = e^{iθ} z (r + c|z|²) has d = 2c, since q has length 1.
// A third state that feeds back through its square changes c by 1/(1 - 0.5).
func TestNeimarkSackerInThreeDimensions(t *testing.T) {
	slow(t)
	const text = "param r = 1; param theta = 1; state x = 0.1; state y = 0; state w = 0; let g = r - 3*(x^2 + y^2) + w; " +
		"x' = g*(cos(theta)*x - sin(theta)*y); y' = g*(sin(theta)*x + cos(theta)*y); w' = w/2 + x^2 + y^2"
	for theta, resonance := range map[float64]string{1: "", 2.5: "", math.Pi / 2: "1:4", 2 * math.Pi / 3: "1:3"} {
		s := load(t, text, map[string]float64{"theta": theta})
		got, _, _ := Along(t.Context(), s.Map, s.axis(t, "r=0.5:1.5"), AlongOptions{Period: 1, MaxPeriod: 1})
		if len(got) != 1 || got[0].Resonance != resonance || !scalar.EqualWithinAbs(got[0].Angle, theta, 1e-10) ||
			resonance == "" && !scalar.EqualWithinAbs(got[0].Coefficient, 2*(-3+2), 1e-9) || resonance != "" && got[0].Criticality != "" {
			t.Errorf("θ = %v: %s", theta, listing(got))
		}
	}
}

func TestLogarithmicAxis(t *testing.T) {
	s := load(t, "logistic", nil)
	axis := s.axis(t, "r=1e-3:3.2")
	axis.Log = true
	got, _, _ := Along(t.Context(), s.Map, axis, AlongOptions{Period: 1, MaxPeriod: 8})
	if len(got) != 2 || math.Abs(got[0].Value-1) > 1e-10 || math.Abs(got[1].Value-3) > 1e-10 {
		t.Error(listing(got))
	}
}

func TestAttractorsAlone(t *testing.T) {
	s := load(t, "logistic", nil)
	got, _, _ := OfAttractors(t.Context(), s.Map, s.axis(t, "r=3.6:4"), []Seed{{[]float64{3.835}, 3, []float64{0.5}}}, 3)
	if len(got) != 2 || got[0].Type != Fold || got[1].Type != Flip || math.Abs(got[0].Value-1-math.Sqrt(8)) > 1e-10 {
		t.Error(listing(got))
	}
}

func TestUndefinedPastAPoint(t *testing.T) {
	s := load(t, "param r = 1; state x = 0.1; x' = x/2 + sqrt(r)", nil)
	got, notes, err := Along(t.Context(), s.Map, s.axis(t, "r=-1:1"), AlongOptions{Period: 1, MaxPeriod: 8})
	if err != nil || len(got) != 0 || notes.Complete || len(notes.Notes) != 1 || !strings.Contains(notes.Notes[0], "past r = 0") {
		t.Errorf("error %v, notes %v, %s", err, notes, listing(got))
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := load(t, "henon", nil)
	if _, _, err := Along(ctx, s.Map, s.axis(t, "a=0:1"), AlongOptions{Period: 1, MaxPeriod: 8}); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}

// The flip of this 2-cycle lies beside a multiplier of 176, whose rounding must not swallow the shift of inverse iteration.
func TestEverySimpleFlipHasACoefficient(t *testing.T) {
	s := load(t, "sir_treatment", nil)
	got, _, _ := Along(t.Context(), s.Map, s.axis(t, "delta=0.4:0.9"), AlongOptions{Period: 1, MaxPeriod: 2})
	if !slices.ContainsFunc(got, func(b Bifurcation) bool { return b.Period == 2 }) ||
		slices.ContainsFunc(got, func(b Bifurcation) bool { return math.IsNaN(b.Coefficient) }) {
		t.Error(listing(got))
	}
}
