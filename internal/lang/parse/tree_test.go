package parse

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// declarations begins most test models, so their own lines count from 2.
const declarations = "param a = 2, b = 3, beta = 0.5; state x = 0.25, y = 0.75\n"

func mustParse(t *testing.T, text string) *Scope {
	t.Helper()
	m, err := Model("test.map", text)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return m
}

func checkSameTree(t *testing.T, typed, clean string) {
	t.Helper()
	m, err := Model("test.map", typed)
	if err != nil {
		t.Errorf("%q: %v", typed, err)
	} else if !reflect.DeepEqual(m.System, mustParse(t, clean).System) {
		t.Errorf("%q is not read as %q", typed, clean)
	}
}

func TestExpressionsAsPeopleTypeThem(t *testing.T) {
	for clean, forms := range map[string][]string{
		"a*x*(1 - x)": {
			"a.*x.*(1-x);", "a × x × (1 − x)", "a·x·(1 – x)", "a⋅x∗(1-x)", "a x (1 - x)", "a*x(1 - x)",
			"a*x*[1 - x],", "a*x*{1 - x}.", "a\u00a0*\u2009x\u200b*(1 - x)", "𝑎 𝑥 (1 − 𝑥)", "ａ＊ｘ＊（1－ｘ）",
			"a*x(n)*(1 - x(n))", "a*x[t]*(1 - x[t])", "a x_n (1 - x_n)", "a x_{n}(1 - x_{n})", "a xₙ(1 − xₙ)",
			`a \cdot x \left(1 - x\right)`,
			"a*x*(1 - x) % growth", "a*x*(1 - x) // growth", "a*x*(1 - x) % [3]", "a*x*(1 - x); % 1",
			"a*x* ...\n (1 - x)", "a*x ... growth\n *(1 - x)", "a*x \\\n *(1 - x)", "a*x &\n *(1 - x)",
			"a*x*\n(1 - x)", "a*x\n  *(1 - x)", "a*x*(1 # crowding\n\n - x\n)", "\n a*x*(1 - x)",
		},
		"a - x^2":          {"a - x**2", "a - x.^2", "a − x²", "a - x^{2}", "a - pow(x, 2)", "a\n- x^2"},
		"x^-12":            {"x⁻¹²", "x^(-12)"},
		"x^2*y":            {"x²y", "x^2 y", "x^(2)y", "x^2(y)"},
		"2*x + 3*(x + y)":  {"2x + 3(x + y)", "2.*x + 3.0 (x + y)"},
		"-2*x^2":           {"-2x^2"},
		"a*x/b":            {"a x/b", "a*x./b", "a*x ÷ b", `\frac{a x}{b}`},
		"(a + b)*(x + y)":  {"(a + b)(x + y)"},
		"a*(1 - x)":        {"a(1 - x)"},
		"beta*sin(2*pi*x)": {"β sin(2π x)", `\beta \sin(2 \pi x)`, "β*sin[2pi*x]"},
		"log(x)":           {"ln(x)"},
		"1 - a*abs(x)":     {"1 - a|x|", "1 - a*|x|"},
		"sqrt(x + 1)":      {"√(x + 1)"},
		"0.001*x":          {"1e-3x", "1.0D-3*x", "1E−3*x", ".001*x"},

		"if(x <= a and not y != b or x >= 1, x, y)": {
			"if(x ≤ a && !(y ≠ b) || x ≥ 1, x, y)", "if(x <= a ∧ ~(y ~= b) ∨ x >= 1,\n x,\n y)",
		},
	} {
		for _, typed := range forms {
			checkSameTree(t, declarations+"x' = "+typed+"\ny' = x", declarations+"x' = "+clean+"\ny' = x")
		}
	}
}

func TestUpdatesAsPeopleTypeThem(t *testing.T) {
	for _, typed := range []string{
		"x′ = a*x + y\ny’ = x′ - y",
		"x(n+1) = a*x(n) + y(n)\ny(n+1) = x(n+1) - y(n)",
		"x[n + 1] = a*x[n] + y[n]; y[n + 1] = x[n + 1] - y[n];",
		"x_{t+1} = a x_t + y_t,\ny_{t+1} = x_{t+1} - y_{t}.",
		"x(m+1) = a*x(m) + y\ny(m+1) = x' - y(m)",
		"x(k) = a*x(k-1) + y(k-1)\ny(k) = x(k) - y(k-1)",
		"xₙ₊₁ = a xₙ + yₙ\nyₙ₊₁ = xₙ₊₁ − yₙ",
		"xn+1 = a xn + yn\nyn+1 = x(n+1) − yn",
		`x_{n+1} &= a x_n + y_n \\ y_{n+1} &= x_{n+1} - y_n`,
		"x'\n  = a*x + y\ny' := x' - y",
	} {
		checkSameTree(t, declarations+typed, declarations+"x' = a*x + y\ny' = x' - y")
	}
}

func TestDeclarationsAsPeopleTypeThem(t *testing.T) {
	const clean = "param m_1 = 2 in [1, 3]\nparam μ = 1\nstate x = 0.5\nx' = m_1*x + μ\n"
	for _, typed := range []string{
		"param m_{1} = 2 ∈ (1, 3)\nparam µ = 1 % or 0.9\nstate x(0) = 0.5\nx' = m_{1} x + mu",
		"```text\n" + clean + "```",
		"x' = m_1*x + μ\nstate x = .5\nparam m_1 = 2 in [1,3],\n  μ = 1",
	} {
		checkSameTree(t, typed, clean)
	}
}

func TestAccentsHaveOneSpelling(t *testing.T) {
	checkSameTree(t, "state é = 0.5\né' = e\u0301/2", "state é = 0.5\né' = é/2")
}

func TestDelayAddsStates(t *testing.T) {
	checkSameTree(t,
		"state x = 0.1 mod 1 in [0, 1]\nx(n+1) = x(n) + x(n-2)*x(n-1)",
		"state x = 0.1 mod 1 in [0, 1], x_prev = 0.1 mod 1 in [0, 1], x_prev2 = 0.1 mod 1 in [0, 1]\n"+
			"x' = x + x_prev2*x_prev; x_prev' = x; x_prev2' = x_prev")

	env := mustParse(t, "state F = 1, F_prev = 0\nF(n+2) = F(n+1) + F(n)").System.Resolve(nil)
	for range 9 {
		env.Step()
	}
	if env.State[0] != 55 {
		t.Errorf("the tenth Fibonacci number = %v", env.State[0])
	}
}

func TestClockAsIndex(t *testing.T) {
	const head = "param b = 2; state x = 1; clock t mod 4\n"
	checkSameTree(t,
		head+"let r(t) = b*(t + 1)\nx(t+1) = r(t)*x(t) + sin(t)",
		head+"let r = b*(t + 1)\nx' = r*x + sin(t)")
}

func TestNoNameIsReserved(t *testing.T) {
	const pattern = "param %s = 2 in [1, 3]\nstate %s = 1 mod 3 in [0, 3]\n%[2]s' = %[1]s*%[2]s + %[1]s\n"
	want := mustParse(t, fmt.Sprintf(pattern, "a", "x")).System.States[0].Update
	names := strings.Fields("e E I gamma lambda in out if mod not and or default state param let float main gl_x sin pi π 状态")
	for i, name := range names {
		m := mustParse(t, fmt.Sprintf(pattern, name, names[(i+2)%len(names)]))
		if !reflect.DeepEqual(m.System.States[0].Update, want) {
			t.Errorf("%s is not read as a plain name", name)
		}
	}
}

func TestDeclarations(t *testing.T) {
	s := mustParse(t, `
		param R0 = 3 in [1, 5]
		param b = R0/2
		state S = b + 1 in [0, 2*b]
		state phase = 0.5 mod 2 in [0, 2]
		clock t mod 3
		default transient = 5e4, max-period = 1024
		default steps = 300, escape = 1e3
		observe rise = S' - S
		observe twice = 2*rise
		require S >= 0, S < 100
		phase' = phase + 1.75
		let turned = phase'
		S' = S + turned + t`).System

	wantOrder := []syntax.Definition{{IsUpdate: true, Index: 1}, {Index: 0}, {IsUpdate: true, Index: 0}}
	if !reflect.DeepEqual(s.Order, wantOrder) || len(s.Requires) != 2 || s.Timing().Steps(1) != 3 {
		t.Errorf("order %v, %d requires, forcing period %d", s.Order, len(s.Requires), s.Timing().Steps(1))
	}
	if want := (syntax.Defaults{Transient: new(50000), Steps: new(300), MaxPeriod: new(1024), Escape: new(1e3)}); !reflect.DeepEqual(s.Defaults, want) {
		t.Errorf("defaults = %+v", s.Defaults)
	}
	env := s.Resolve(map[syntax.Var]float64{{Index: 0}: 4})
	if lo, hi, _ := env.Range(syntax.Var{IsState: true}); lo != 0 || hi != 4 || env.State[0] != 3 {
		t.Errorf("at R0 = 4, S = %v in [%v, %v], want 3 in [0, 4]", env.State[0], lo, hi)
	}
	env.Step() // the angle wraps to 0.25 before S uses it
	env.Update()
	if got := env.Eval(s.Observables[1].Expr); env.State[0] != 3.25 || got != 2 {
		t.Errorf("after a step, S = %v and twice = %v, want 3.25 and 2", env.State[0], got)
	}
}
