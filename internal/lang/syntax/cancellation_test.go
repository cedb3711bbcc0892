package syntax_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/lang/parse"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// At so tiny an x each formula is a multiple of x to the last bit, and as written it would be 0.
func TestNoPlainSpellingCancels(t *testing.T) {
	const tiny = 1e-40
	for text, multiple := range map[string]float64{
		"z' = expm1(x)": 1, "z' = log1p(x)": 1,
		"z' = exp(x) - 1": 1, "z' = -1 + exp(x)": 1, "z' = 1 - exp(x)": -1, "z' = -exp(x) + 1": -1, "z' = 1.0 + (-exp(x))": -1,
		"z' = -(exp(-x) - 1)": 1, "z' = 1 + -1*exp(x)": -1, "z' = exp(x) + (-1)": 1, "z' = S*(1 - exp(-0.5*x))": 1.5,
		"z' = 2*x + 1 - exp(-x)": 3, "z' = 1 + x - exp(-x)": 2, "z' = 1 - (exp(x) + x)": -2, "z' = 1 - exp(x) + 1 - exp(2*x)": -3,
		"z' = 1 - 1/exp(x)": 1, "z' = 1 - exp(x)*exp(2*x)": -3, "z' = 1 - exp(x)^2": -2, "z' = exp(exp(x) - 1) - 1": 1,
		"z' = S - S*exp(-x)": 3, "z' = exp(x)*S*2 - 2*S": 6, "z' = 1/S - exp(-3*x)/S": 1, "z' = 2 - 2*exp(x)": -2,
		"let q = exp(-x); z' = S*(1 - q)": 3, "let q = exp(-x), p = q, one = 1; z' = one - p": 1,
		"let q = -exp(x); z' = q + 1": -1, "let left = S*exp(-x); z' = S - left": 3,
		"state U = 3; U' = U*exp(-x); z' = U - U'": 3,
		"let e = exp(1); z' = e^x - 1":             1, "z' = 1 - 2.718281828459045^x": -1, "param e = exp(1); z' = 1 - pow(e, -x)": 1,
		"z' = log(1 + x)": 1, "z' = ln(x + 1)": 1, "z' = log(1 - x)": -1, "z' = log(-x + 1)": -1, "z' = log(1 + x + S*x)": 4,
		"let u = 1 + x; z' = log(u)": 1, "z' = log(1 + (exp(x) - 1))": 1, "z' = exp(log(1 - exp(-x)))": 1,
		"let p = 1 - exp(-x); z' = exp(log(p))": 1, "z' = exp(log(1 - S/3 + x))": 1,
		"z' = x + (S - 3) + 1 - exp(-x)": 2, "z' = log(1 + (1 - exp(-x)))": 1,
		"param mu = 1e-40, p = 1 - exp(-mu); z' = p": 1, "state w = log(1 + 1e-40); w' = w; z' = w": 1,
	} {
		s := mustParse(t, "state z = 0, x = 1e-40, S = 3; x' = x; S' = S; "+text)
		env, m := s.Resolve(nil), reference.NewMap(s, nil)
		env.Update()
		next, _ := m.Step(m.Start(), 0)
		for _, got := range []float64{env.Next[0], next[0]} {
			if !(math.Abs(got/(multiple*tiny)-1) < 1e-13) { // exp(log x) is off by 92 ulp
				t.Errorf("%s gives %v, want %v", text, got, multiple*tiny)
			}
		}
	}
}

func TestObservablesConstraintsAndFlagsDoNotCancel(t *testing.T) {
	scope, err := parse.Model("test.map", "state x = 1e-40; let q = exp(-x); x' = x; observe p = 1 - q; require log(1 + x) > 0")
	if err != nil {
		t.Fatal(err)
	}
	flag, err := scope.Expr("1 - q")
	if err != nil {
		t.Fatal(err)
	}
	env := scope.System.Resolve(nil)
	env.Update()
	for e, want := range map[*syntax.Expr]float64{flag: 1e-40, scope.System.Observables[0].Expr: 1e-40, scope.System.Requires[0]: 1} {
		if got := env.Eval(e); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestOtherFormulaeKeepTheirBits(t *testing.T) {
	x, y := 0.3, 3.0
	for formula, want := range map[string]float64{
		"1 + exp(x)": 1 + math.Exp(x), "2 - exp(x)": 2 - math.Exp(x), "y - x*exp(x)": y - float64(x*math.Exp(x)),
		"y - exp(x)/y": y - math.Exp(x)/y, "2^y - 1": 7, "1 - (-x)^y": 1 - math.Pow(-x, y), "1 - (x - (y - 0.1))": 1 - (x - (y - 0.1)),
		"log(x - 1 + y)": math.Log(x - 1 + y), "log(1)": 0, "1 - exp(0*x)": 0,
	} {
		env := mustParse(t, "state x = 0.3, y = 3; y' = y; x' = "+formula).Resolve(nil)
		if env.Update(); math.Float64bits(env.Next[0]) != math.Float64bits(want) {
			t.Errorf("%s gives %v, want %v", formula, env.Next[0], want)
		}
	}
}

func TestTheNewFunctionsReserveNoName(t *testing.T) {
	for text, want := range map[string]float64{
		"param expm1 = 2; x' = expm1*x":                  1,
		"param expm1 = 2; x' = expm1(1 + x)":             3,
		"let log1p = 4*x; x' = log1p*log(1 + 1e-40)":     2e-40,
		"let expm1 = exp(1e-40*x) - 1; x' = expm1":       5e-41,
		"state log1p = 3; log1p' = 0; x' = log1p(1 - x)": 1.5,
	} {
		env := mustParse(t, "state x = 0.5; "+text).Resolve(nil)
		if env.Update(); env.Next[0] != want {
			t.Errorf("%s gives %v, want %v", text, env.Next[0], want)
		}
	}
}

// Written out in full, the last update would have 5^15 parts.
func TestAChainOfPrimesIsNotWrittenOut(t *testing.T) {
	text := "state x0 = 1; x0' = exp(-x0)\n"
	for k := 1; k < 16; k++ {
		text += fmt.Sprintf("state x%d = 1; x%[1]d' = exp(-0.1%s)\n", k, strings.Repeat(fmt.Sprintf("*(1 - x%d')", k-1), 5))
	}
	env, want := mustParse(t, text).Resolve(nil), math.Exp(-1)
	env.Update()
	for range 15 {
		want = math.Exp(-0.1 * math.Pow(1-want, 5))
	}
	if env.Next[15] != want {
		t.Errorf("got %v, want %v", env.Next[15], want)
	}
}

// At ordinary sizes nothing cancels, so each random sum must keep its value.
func TestRewritingKeepsTheValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var draw func(depth int) *syntax.Expr
	draw = func(depth int) *syntax.Expr {
		ops := []syntax.Op{syntax.Add, syntax.Add, syntax.Sub, syntax.Sub, syntax.Neg, syntax.Mul, syntax.Div, syntax.Exp, syntax.Exp, syntax.Log}
		if depth == 0 || random.IntN(4) == 0 {
			return []*syntax.Expr{{Value: 1}, {Value: 1}, {Value: -1}, {Value: 0.5}, {Op: syntax.ParamRef}}[random.IntN(5)]
		}
		e := &syntax.Expr{Op: ops[random.IntN(len(ops))]}
		for range e.Op.Arity() {
			e.Args = append(e.Args, draw(depth-1))
		}
		return e
	}
	env, changed := syntax.Env{Params: []float64{0.37}}, 0
	var isOrdinary func(e *syntax.Expr) bool
	isOrdinary = func(e *syntax.Expr) bool {
		size := math.Abs(env.Eval(e))
		return size > 0.01 && size < 100 && !slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool { return !isOrdinary(arg) })
	}
	for i := range 20000 {
		e := draw(4)
		if rewritten := new(syntax.System).WithoutCancellation(e); rewritten != e && isOrdinary(e) {
			if changed++; !(math.Abs(env.Eval(rewritten)/env.Eval(e)-1) < 1e-10) {
				t.Errorf("expression %d was %v, and is %v", i, env.Eval(e), env.Eval(rewritten))
			}
		}
	}
	if changed < 500 {
		t.Errorf("only %d expressions were rewritten", changed)
	}
}
