package bifurcation

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestCurves(t *testing.T) {
	slow(t)
	type curve struct {
		kind            Type
		period          int
		equation, valid string
	}
	for _, test := range []struct {
		name, model, x, y string
		options           CurveOptions
		curves            []curve
		specials          []Special // all that there are
	}{
		{"Hénon", "henon", "a=0.2:1.4", "b=-0.5:0.5", CurveOptions{MaxPeriod: 2},
			[]curve{{Flip, 1, "a - 3*(1 - b)^2/4", "1"}, {Flip, 2, "a - (1 - b)^2 - (1 + b)^2/4", "1"}}, nil},
		{"Hénon's period 3, from a seed", "henon", "a=1.6:1.9", "b=-0.03:0.03",
			CurveOptions{Seeds: []Seed{{[]float64{1.755, 0}, 3, []float64{0, 0}}}},
			[]curve{{Fold, 3, "4*a - 7 - 10*b - 7*b^2", "1"}}, nil},
		{"a saddle's flip", "param a = 2; param b = 2; state x = 0.4; state y = 0; x' = a*x*(1 - x); y' = b*y", "a=2:4", "b=1.5:2.5",
			CurveOptions{Unstable: true}, []curve{{Flip, 1, "a - 3", "1"}}, nil},
		{"cusp", "param a = 0; param b = 0; state x = 0.1; x' = x + 0.2*(a + b*x - x^3)", "a=-1:1", "b=-1:1", CurveOptions{},
			[]curve{{Fold, 1, "27*a^2 - 4*b^3", "1"}}, []Special{{"cusp", 1, [2]float64{0, 0}, true}}},
		{"generalised flip", "param a = 0; param b = 0; state x = 0.1; x' = a*x + b*x^3 - x^5", "a=-1.2:-0.5", "b=-0.5:0.5", CurveOptions{MaxPeriod: 2},
			[]curve{{Flip, 1, "a + 1", "1"}, {Fold, 2, "a + 1 + b^2/4", "b > 0.01"}}, []Special{{"generalised-flip", 1, [2]float64{-1, 0}, true}}},
		{"Chenciner point and resonances",
			"param r = 1; param w = 1; state x = 0.1; state y = 0; let g = r + (w - 1.2)*(x^2 + y^2); x' = g*(cos(w)*x - sin(w)*y); y' = g*(sin(w)*x + cos(w)*y)",
			"r=0.5:1.5", "w=0.5:2.5", CurveOptions{}, []curve{{NeimarkSacker, 1, "r - 1", "1"}}, []Special{
				{"1:3", 1, [2]float64{1, 2 * math.Pi / 3}, true}, {"1:4", 1, [2]float64{1, math.Pi / 2}, true}, {"chenciner", 1, [2]float64{1, 1.2}, true}}},
		{"closed curve", "param a = 0; param b = 0; state x = 0.4; x' = (3.2 - a^2 - b^2)*x*(1 - x)", "a=-1:1", "b=-1:1", CurveOptions{},
			[]curve{{Flip, 1, "a^2 + b^2 - 0.2", "1"}}, nil},
		{"tongue", "circle", "Omega=-0.5:0.5", "K=0:1", CurveOptions{},
			[]curve{{Fold, 1, "abs(Omega) - K/(2*pi)", "1"}}, nil},
		{"skew tent", skewTent, "mu=-1:1", "s=-3:0.9", CurveOptions{MaxPeriod: 2},
			[]curve{{BorderCollision, 1, "mu", "1"}, {Flip, 1, "s + 1", "mu > 0"}, {Flip, 2, "s + 2", "mu > 0"}}, nil},
		{"cap", "param a = 2; param b = 1; state x = 0.1; x' = min(a*x*(1 - x), b)", "a=1.1:4", "b=0.2:1", CurveOptions{},
			[]curve{{BorderCollision, 1, "b - 1 + 1/a", "1"}, {Flip, 1, "a - 3", "b > 2/3"}}, nil},
		{"forced", "param a = 1; param b = 1; state x = 0.1; clock t mod 2; x' = if(t == 0, a, b)*x/(1 + x)", "a=0.5:2", "b=0.5:2", CurveOptions{},
			[]curve{{Transcritical, 1, "a*b - 1", "1"}}, nil},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := load(t, test.model, nil)
			x, y := s.axis(t, test.x), s.axis(t, test.y)
			plane, err := Curves(t.Context(), s.Map, x, y, test.options)
			if err != nil {
				t.Fatal(err)
			}
			explained := 0
			for _, c := range test.curves {
				explained += len(checkCurve(t, plane, x, y, c.kind, c.period, planeFormula(t, s, x, y, c.equation), planeFormula(t, s, x, y, c.valid)))
			}
			if extra := len(plane.Curves) - explained; extra > 0 && test.model != skewTent && test.options.Seeds == nil {
				t.Errorf("%d curves that should not be there", extra)
			}
			if !slices.EqualFunc(plane.Specials, test.specials, func(got, want Special) bool {
				return got.Type == want.Type && got.Period == want.Period && floats.EqualApprox(got.At[:], want.At[:], 1e-7)
			}) {
				t.Errorf("special points %v, want %v", plane.Specials, test.specials)
			}
		})
	}
}
