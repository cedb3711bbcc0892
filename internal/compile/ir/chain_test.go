package ir

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"
)

func TestSlopesWhereAPartOverflows(t *testing.T) {
	var cases []struct {
		Formula string
		Slopes  [][2]*float64
	}
	text, err := os.ReadFile("testdata/overflow.json")
	if err == nil {
		err = json.Unmarshal(text, &cases)
	}
	if err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for _, test := range cases {
		f := formula(t, test.Formula, false)
		for _, row := range test.Slopes {
			x, got := *row[0], f.at(*row[0], 1)
			if row[1] == nil {
				if !math.IsNaN(got[1]) {
					t.Errorf("%s at %v has the slope %v, want NaN", test.Formula, x, got[1])
				}
				continue
			}
			// Rounding in exponents of 1000 leaves 1e-12 of the slope or the value. What has overflowed is flat.
			allowed := 1e-11*(math.Abs(*row[1])+math.Abs(got[0])) + Pick(got[0] == 0 || math.Abs(*row[1]) < 1e-150, 1e-99, 0)
			if !(math.Abs(got[1]-*row[1]) <= allowed) || math.IsNaN(got[2]) && x != 0 {
				t.Errorf("%s at %v has the slopes %v, want %v by x", test.Formula, x, got[1:3], *row[1])
			}
		}
	}
}

func TestSlopesWhereAPartOverflowsInFP32(t *testing.T) {
	for _, expression := range []string{"1/(1 + exp(100*x*y))", "1/cosh(100*x)^2", "1/(1 + (1e6*x)^8)", "(1 + x^90)^-y"} {
		if got := formula(t, expression, true).at(3, 1); got[0] != 0 || got[1] != 0 || got[2] != 0 {
			t.Errorf("%s gives %v, want 0 with the slopes 0", expression, got[:3])
		}
	}
}

// The guard against overflow is a selection, and these formulae have none of their own but in exp and sin.
func TestFormulaeThatDampNoOverflowHaveNoGuard(t *testing.T) {
	for _, expression := range []string{
		"x/(1 + x^2)", "y/x", "x*exp(2*(1 - x))*exp(-y)", "x*exp(-y/(x + y))", "exp(x)/(1 + y)", "1/(1 + exp(3*tanh(x)))", "(1 + x)^-3",
	} {
		system := parse(t, "state x = 0, y = 0\ny' = y\nx' = "+expression)
		b := NewBuilder(false)
		m := b.Bind(system, true, ownValue)
		plain := compile(b, 2, func(x []Value) []Value { return m.Step(x, b.Const(0), false).Next })
		if with, without := count(stepOf(system, false).Stages[0].Body, Select), count(plain.Stages[0].Body, Select); with != without {
			t.Errorf("%s has %d selections with its slopes, and %d without", expression, with, without)
		}
	}
}

func TestAChainOfLetsThatMayOverflowStaysSmall(t *testing.T) {
	const links = 12
	text := "state x = 0\nlet a0 = exp(x)\n"
	for k := 1; k <= links; k++ {
		text += fmt.Sprintf("let a%d = 0.3*a%d + 0.7*a%[2]d*x\n", k, k-1)
	}
	f := stepOf(parse(t, fmt.Sprintf("%sx' = 1/(1 + a%d)", text, links)), false)
	if size := Size(f.Stages[0].Body); size > 8*mostReach {
		t.Errorf("%d instructions", size)
	}
	differencesAgree(t, "the chain", f, []float64{0.9})
}
