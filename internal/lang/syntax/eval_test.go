package syntax_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/engine/enginetest"
	"github.com/dynatlas/dynatlas/internal/lang/parse"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

func mustParse(t *testing.T, text string) *syntax.System {
	t.Helper()
	scope, err := parse.Model("test.map", text)
	if err != nil {
		t.Fatal(err)
	}
	return scope.System
}

// Both take their functions from package math, so only the last bits of a
// step's few dozen operations on numbers of order 1 may differ.
const stepTolerance = 1e-13

// TestRandomModelsFollowTheReference compares single steps, since chaos would
// part two whole orbits.
func TestRandomModelsFollowTheReference(t *testing.T) {
	for seed := range uint64(48) {
		system := mustParse(t, enginetest.RandomModel(seed, 1+int(seed%16)))
		random := rand.New(rand.NewPCG(seed, 0))
		fixed := map[syntax.Var]float64{{Index: 0}: random.Float64(), {Index: 1}: 0.1 * random.Float64()}
		env, plain := system.Resolve(fixed), reference.NewMap(system, fixed)
		check := func(what string, got, want float64) {
			if !scalar.EqualWithinAbsOrRel(got, want, stepTolerance, stepTolerance) {
				t.Fatalf("seed %d: %s = %v, want %v", seed, what, got, want)
			}
		}
		for i, want := range plain.Start() {
			check("a start", env.State[i], want)
		}
		for step := range 12 {
			clock := 0
			if system.Clock != nil {
				clock = step % system.Clock.Period
			}
			env.Update()
			expressions := append([]*syntax.Expr{system.Observables[0].Expr}, system.Requires...)
			for _, let := range system.Lets {
				expressions = append(expressions, let.Expr)
			}
			for _, e := range expressions {
				check("an expression", env.Eval(e), plain.Value(e, env.State, clock))
			}
			next, _ := plain.Step(env.State, clock)
			env.Step()
			for i, want := range next {
				check(system.States[i].Name, env.State[i], want)
			}
		}
	}
}

func TestResolve(t *testing.T) {
	system := mustParse(t, "param a = 1 in [0, 2], b = 2*a\nstate x = a + b mod 4*a in [0, b], y = 0\nx' = x + 5; y' = x'")
	a, x := syntax.Var{Index: 0}, syntax.Var{IsState: true}
	env := system.Resolve(map[syntax.Var]float64{a: 3})
	if lo, hi, ok := env.Range(x); !ok || lo != 0 || hi != 6 || env.Value(x) != 9 || env.Value(a) != 3 {
		t.Errorf("x = %v in [%v, %v], want 9 in [0, 6]", env.Value(x), lo, hi)
	}
	if _, _, ok := env.Range(syntax.Var{Index: 1}); ok || env.Period(0) != 12 || env.Period(1) != 0 {
		t.Errorf("b has a range: %v; periods %v and %v, want 12 and 0", ok, env.Period(0), env.Period(1))
	}
	if env.Step(); env.Unwrapped[0] != 14 || env.State[0] != 2 || env.State[1] != 2 {
		t.Errorf("after a step, the state is %v from %v, want [2 2] from 14", env.State, env.Unwrapped[0])
	}
}

func TestEdgesOfOperations(t *testing.T) {
	nan := math.NaN()
	for _, test := range []struct {
		op         syntax.Op
		a, b, want float64
	}{
		{syntax.Mod, -1, 3, 2}, {syntax.Mod, 1, -3, -2}, {syntax.Mod, -1e-20, 1, 0},
		{syntax.Min, nan, 1, nan}, {syntax.Min, 1, nan, nan}, {syntax.Max, nan, 1, nan}, {syntax.Max, 1, nan, nan},
		{syntax.Sign, nan, 0, nan}, {syntax.Sign, 0, 0, 0}, {syntax.Round, -2.5, 0, -3},
		{syntax.Less, nan, 1, 0}, {syntax.Equal, nan, nan, 0}, {syntax.NotEqual, nan, nan, 1}, {syntax.Not, nan, 0, 0},
	} {
		if got := test.op.Apply(test.a, test.b); !scalar.Same(got, test.want) {
			t.Errorf("operation %d of %v and %v = %v, want %v", test.op, test.a, test.b, got, test.want)
		}
	}
}

// TestDerivatives checks each derivative against a central difference of the one before.
func TestDerivatives(t *testing.T) {
	const h, tolerance = 1e-5, 1e-7 // the difference errs by h²/6 times a derivative of up to 500
	for name, op := range syntax.Functions() {
		if op.Arity() != 1 {
			continue
		}
		series := func(x float64) [4]float64 {
			v := op.Apply(x, 0)
			d1, d2, d3 := op.Derivatives(x, v)
			return [4]float64{v, d1, d2, d3}
		}
		for _, x := range []float64{0.3, 0.6} {
			for k := 1; k <= 3; k++ {
				got, want := series(x)[k], (series(x + h)[k-1]-series(x - h)[k-1])/(2*h)
				if !scalar.EqualWithinAbsOrRel(got, want, tolerance, tolerance) {
					t.Errorf("derivative %d of %s at %v = %v, want %v", k, name, x, got, want)
				}
			}
		}
	}
}

func TestCanRotate(t *testing.T) {
	for text, want := range map[string]bool{
		"state x = 0.1\nx' = 1 - 2*abs(x)":                  false,
		"state x = 0.1\nx' = x^2\nobserve high = x > 0":     false,
		"state x = 0.1\nlet f = floor(x)\nx' = x + 0.3 - f": true,
		"state x = 0.1 mod 1\nx' = x + 0.3":                 true,
		"state x = 0.1, y = 0\nx' = y\ny' = 0.3*y - x":      true,
	} {
		if got := mustParse(t, text).CanRotate(); got != want {
			t.Errorf("%q: CanRotate = %v, want %v", text, got, want)
		}
	}
}
