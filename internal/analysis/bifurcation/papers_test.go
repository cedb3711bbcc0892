package bifurcation

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/model"
)

// facts holds values for the papers' models, from closed forms and from
// Newton's method at 40 digits.
type facts struct {
	Bifurcations []struct {
		Name, Model, Axis, Criticality string
		Set                            map[string]float64
		Type                           Type
		Value                          float64
		Point                          []float64
		Period                         int
		Coefficient                    *float64
	}
	Curves []struct {
		Name, Model, X, Y, Equation, Valid string
		Set                                map[string]float64
		Type                               Type
		Samples                            [][2]float64
	}
	Control []struct {
		Model, X, Y string
		Set         map[string]float64
		Point       []float64
		Vertices    [][2]float64
		Gains       []struct {
			P1, P2 float64
			Stable bool
			Radius float64 `json:"spectral_radius"`
		}
	}
}

func readFacts(t *testing.T) (f facts) {
	t.Helper()
	text, err := os.ReadFile("testdata/papers.json")
	if err == nil {
		err = json.Unmarshal(text, &f)
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestPapersBifurcations(t *testing.T) {
	slow(t)
	for _, want := range readFacts(t).Bifurcations {
		t.Run(want.Name, func(t *testing.T) {
			s := load(t, want.Model, want.Set)
			axis := s.axis(t, want.Axis)
			all, _, err := Along(t.Context(), s.Map, axis, AlongOptions{Period: 1, MaxPeriod: 8})
			if err != nil {
				t.Fatal(err)
			}
			matches := 0
			for _, b := range all {
				checkWithReference(t, s, axis, b)
				if b.Type != want.Type || b.Period != want.Period ||
					math.Abs(b.Value-want.Value) > 1e-10 || !floats.EqualApprox(b.Point, want.Point, 1e-8) {
					continue
				}
				matches++
				if want.Coefficient == nil && !math.IsNaN(b.Coefficient) || b.Criticality != want.Criticality ||
					want.Coefficient != nil && !scalar.EqualWithinRel(b.Coefficient, *want.Coefficient, 1e-8) {
					t.Errorf("wrong normal form: %s", listing([]Bifurcation{b}))
				}
			}
			if matches != 1 {
				t.Errorf("want one %s at %v, got %s", want.Type, want.Value, listing(all))
			}
		})
	}
}

// checkWithReference has the reference confirm that b is a cycle, with the
// multiplier that its type needs.
func checkWithReference(t *testing.T, s subject, axis Axis, b Bifurcation) {
	t.Helper()
	values := maps.Clone(s.Fixed)
	values[axis.Var] = b.Value
	m, points := reference.NewMap(s.System, values), b.Points
	x := points[0]
	for step := range len(points) * s.System.Timing().Steps(1) {
		x, _ = m.Step(x, step%s.System.Timing().Steps(1))
	}
	critical, ok := map[Type]complex128{Flip: -1, NeimarkSacker: cmplx.Rect(1, b.Angle)}[b.Type]
	if !ok {
		critical = 1
	}
	multipliers := m.Cycle(points[0], len(points)).Multipliers
	if b.Type != BorderCollision && (!floats.EqualApprox(x, points[0], 1e-7) || !(cmplx.Abs(multipliers[cmplxs.NearestIdx(multipliers, critical)]-critical) < 1e-5)) {
		t.Errorf("the reference returns to %v with multipliers %v from %s", x, multipliers, listing([]Bifurcation{b}))
	}
}

// planeFormula returns a formula in a model's parameters as a function of a plane's axes.
func planeFormula(t *testing.T, s subject, x, y Axis, text string) func(at [2]float64) float64 {
	t.Helper()
	formula, err := model.Formula(text, s.model.Params())
	if err != nil {
		t.Fatal(err)
	}
	env := syntax.Env{Params: make([]float64, len(s.System.Params))}
	for v, value := range s.Fixed {
		env.Params[v.Index] = value
	}
	return func(at [2]float64) float64 {
		env.Params[x.Var.Index], env.Params[y.Var.Index] = at[0], at[1]
		return env.Eval(formula)
	}
}

// distanceTo returns how far a point is from the nearest of some curves, in
// fractions of the axes.
func distanceTo(curves []Curve, x, y Axis, at [2]float64) float64 {
	least := math.Inf(1)
	for _, c := range curves {
		least = min(least, c.distance(x, y, at))
	}
	return least
}

// checkCurve requires curves of a type and a period that satisfy an equation at
// every point, and that pass wherever it has a valid root on a grid of lines.
func checkCurve(t *testing.T, plane Plane, x, y Axis, kind Type, period int, equation, valid func([2]float64) float64) []Curve {
	t.Helper()
	curves := slices.DeleteFunc(slices.Clone(plane.Curves), func(c Curve) bool {
		return c.Type != kind || c.Period != period ||
			slices.ContainsFunc(c.Points, func(p [2]float64) bool { return !(math.Abs(equation(p)) < 1e-8) })
	})
	const lines = 60
	roots := 0
	for k := range 2 * lines * lines {
		along := func(position float64) (at [2]float64) {
			positions := [2]float64{position, (float64(k/lines%lines) + 0.4871) / lines}
			at[0], _ = x.at(positions[k/lines/lines])
			at[1], _ = y.at(positions[1-k/lines/lines])
			return at
		}
		lo, hi := float64(k%lines)/lines, float64(k%lines+1)/lines
		if !(equation(along(lo))*equation(along(hi)) <= 0) {
			continue
		}
		for range 40 {
			if middle := (lo + hi) / 2; equation(along(lo))*equation(along(middle)) <= 0 {
				hi = middle
			} else {
				lo = middle
			}
		}
		if root := along(lo); valid(root) != 0 {
			if roots++; distanceTo(curves, x, y, root) > 1e-4 {
				t.Fatalf("no %s curve of period %d passes %v", kind, period, root)
			}
		}
	}
	if roots == 0 {
		t.Fatal("the equation has no valid root in the plane")
	}
	return curves
}

func TestPapersCurves(t *testing.T) {
	slow(t)
	planes := map[string]Plane{} // several curves share one
	for _, want := range readFacts(t).Curves {
		t.Run(want.Name, func(t *testing.T) {
			s := load(t, want.Model, want.Set)
			x, y := s.axis(t, want.X), s.axis(t, want.Y)
			key := fmt.Sprint(want.Model, want.Set, want.X, want.Y)
			plane, known := planes[key]
			if !known {
				var err error
				if plane, err = Curves(t.Context(), s.Map, x, y, CurveOptions{MaxPeriod: 1}); err != nil {
					t.Fatal(err)
				}
				planes[key] = plane
			}
			curves := checkCurve(t, plane, x, y, want.Type, 1, planeFormula(t, s, x, y, want.Equation), planeFormula(t, s, x, y, want.Valid))
			for _, sample := range want.Samples {
				if d := distanceTo(curves, x, y, sample); d > 1e-4 {
					t.Errorf("the curve misses %v by %v", sample, d)
				}
			}
		})
	}
}

func TestControlTriangle(t *testing.T) {
	slow(t)
	want := readFacts(t).Control[0]
	s := load(t, want.Model, want.Set)
	plane, err := Curves(t.Context(), s.Map, s.axis(t, want.X), s.axis(t, want.Y), CurveOptions{MaxPeriod: 1})
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range []string{"1:1", "1:2", "fold-flip"} {
		if !slices.ContainsFunc(plane.Specials, func(p Special) bool {
			return p.Type == name && floats.EqualApprox(p.At[:], want.Vertices[i][:], 1e-7)
		}) {
			t.Errorf("no %s at the corner %v among %v", name, want.Vertices[i], plane.Specials)
		}
	}
	for _, gain := range want.Gains {
		s.Fixed[s.variable(t, "p1")], s.Fixed[s.variable(t, "p2")] = gain.P1, gain.P2
		cycles, _, _ := Cycles(t.Context(), s.Map, 1)
		i := slices.IndexFunc(cycles, func(c Cycle) bool { return floats.EqualApprox(c.Points[0], want.Point, 1e-10) })
		if i < 0 || cycles[i].Stable != gain.Stable || !scalar.EqualWithinAbs(cmplx.Abs(cycles[i].Multipliers[0]), gain.Radius, 1e-10) {
			t.Errorf("gains %+v: got %v", gain, cycles)
		}
	}
}
