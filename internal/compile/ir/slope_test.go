package ir

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/model"
)

func parse(t *testing.T, text string) *syntax.System {
	t.Helper()
	m, err := model.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m.System()
}

func ownValue(_ syntax.Var, own func() Value) Value { return own() }

// stepOf gives, for each state in turn, its next value and then its row of the Jacobian.
func stepOf(system *syntax.System, fp32 bool) function {
	b := NewBuilder(fp32)
	m := b.Bind(system, true, ownValue)
	return compile(b, len(system.States), func(x []Value) (values []Value) {
		step := m.Step(x, b.Const(0), true)
		for i, row := range step.Jacobian {
			values = append(append(values, step.Next[i]), row...)
		}
		return values
	})
}

// formula gives an expression of x and y, and then its slopes by each.
func formula(t *testing.T, expression string, fp32 bool) function {
	t.Helper()
	return stepOf(parse(t, "state x = 0, y = 0\ny' = y\nx' = "+expression), fp32)
}

func near(got, want, relative float64) bool {
	return got == want || math.Abs(got-want) <= relative*math.Abs(want) && !math.IsInf(want, 0)
}

func TestSlopesAreTheClosedForms(t *testing.T) {
	const x, y, rounding = 0.6, 0.8, 1e-14
	for _, test := range []struct {
		expression string
		x, y       float64
		byX, byY   float64
	}{
		{"3*x*(1 - x) - y", x, y, 3 - 6*x, -1},
		{"x/y", x, y, 1 / y, -x / (y * y)},
		{"x^3*y^-2", x, y, 3 * x * x / (y * y), -2 * x * x * x / (y * y * y)},
		{"x^y", x, y, y * math.Pow(x, y-1), math.Pow(x, y) * math.Log(x)},
		{"x^y", 0, 2.5, 0, 0}, {"x^y", 0, 1, 1, 0}, {"x^y", 0, 0.5, inf, 0}, {"x^0", 0, y, 0, 0},
		{"sqrt(x^2 + y^2)", x, y, x, y},
		{"atan2(y, x)", x, y, -y, x},
		{"asin(x) + acos(y)", x, y, 1 / y, -1 / x},
		{"sin(x)*cos(y)", x, y, math.Cos(x) * math.Cos(y), -math.Sin(x) * math.Sin(y)},
		{"tan(x) + atan(y)", x, y, 1 / (math.Cos(x) * math.Cos(x)), 1 / (1 + y*y)},
		{"x*exp(-y) + log(x) + log10(y)", x, y, math.Exp(-y) + 1/x, -x*math.Exp(-y) + 1/(y*math.Ln10)},
		{"sinh(x) + cosh(y)", x, y, math.Cosh(x), math.Sinh(y)},
		{"tanh(x)", 30, y, 4 * math.Exp(-60), 0}, // where 1 - tanh² is 0
		{"abs(x) + abs(y)", -x, 0, -1, 1},
		{"min(x, y) + 2*max(x, y)", x, y, 1, 2},
		{"mod(x, y)", 2, y, 1, -2},
		{"floor(x) + ceil(x) + round(y) + sign(y) + (x < y)", x, y, 0, 0},
		{"if(x > 0, sqrt(x), 2*x + y)", -1, y, 2, 1}, // the NaN of the other branch stays there
		{"x + sqrt(y)", x, 0, 1, inf},
	} {
		got := formula(t, test.expression, false).at(test.x, test.y)
		if !near(got[1], test.byX, rounding) || !near(got[2], test.byY, rounding) {
			t.Errorf("%s at (%v, %v) has the slopes %v, want %v and %v", test.expression, test.x, test.y, got[1:3], test.byX, test.byY)
		}
	}
}

// differencesAgree compares a step's Jacobian at x with central differences.
func differencesAgree(t *testing.T, name string, f function, x []float64) {
	t.Helper()
	const h, tolerance = 1e-6, 1e-7 // the differences are off by about 1e-16/h of the value, and h²
	n, got := len(x), f.at(x...)
	for j, middle := range x {
		x[j] = middle + h
		above := f.at(x...)
		x[j] = middle - h
		below := f.at(x...)
		x[j] = middle
		for row := 0; row < len(got); row += n + 1 {
			if slope, want := got[row+1+j], (above[row]-below[row])/(2*h); !(math.Abs(slope-want) <= tolerance*(1+math.Abs(want)+math.Abs(got[row]))) {
				t.Errorf("%s at %v: entry (%d, %d) is %v, and by differences %v", name, x, row/(n+1), j, slope, want)
			}
		}
	}
}

func TestJacobiansOfTheBuiltinsAreTheirDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, name := range model.Builtins() {
		m, err := model.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		x := make([]float64, len(m.System().States))
		for i := range x {
			x[i] = 0.1 + 0.3*random.Float64()
		}
		differencesAgree(t, name, stepOf(m.System(), false), x)
	}
}

// A slope of more than longestSlope terms is gathered into one.
func TestLongSumsThroughLetsAndPrimes(t *testing.T) {
	var terms []string
	for k := range 3 * longestSlope {
		terms = append(terms, fmt.Sprintf("%v*sin(%d*x/7 + y)", 1/float64(k+1), k))
	}
	text := "state x = 0, y = 0 mod 100\nlet u = " + strings.Join(terms, " - ") + "\nx' = 2*u - x\ny' = 9 + y*x' + u"
	differencesAgree(t, "the long sum", stepOf(parse(t, text), false), []float64{0.3, 0.7})
}

func TestEntriesThatAreZeroByStructureDoNotExist(t *testing.T) {
	b := NewBuilder(false)
	m := b.Bind(parse(t, "state x = 0, y = 0\nx' = x^2 + y - y\ny' = 0.3*x + floor(y)"), true, ownValue)
	compile(b, 2, func(x []Value) []Value {
		j := m.Step(x, b.Const(0), true).Jacobian
		if !j[0][0].Exists() || j[0][1].Exists() || !j[1][0].is(0.3) || j[1][1].Exists() {
			t.Errorf("got %v, want the first column alone, ending in 0.3", j)
		}
		return nil
	})
}

// A function that is added to the language and not to the IR fails here.
func TestEveryFunctionOfTheLanguageHasItsValueAndSlope(t *testing.T) {
	for name, op := range syntax.Functions() {
		call := fmt.Sprintf("%s(%s)", name, strings.Join([]string{"x*y", "y - x", "x"}[:op.Arity()], ", "))
		f, env := formula(t, call, false), parse(t, "state x = 0.3, y = 0.9\ny' = y\nx' = "+call).Resolve(nil)
		env.Update()
		if got := f.at(0.3, 0.9)[0]; !near(got, env.Next[0], 1e-14) {
			t.Errorf("%s is %v, and on the host %v", call, got, env.Next[0])
		}
		differencesAgree(t, call, f, []float64{0.3, 0.9})
	}
}
