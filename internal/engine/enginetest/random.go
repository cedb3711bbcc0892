package enginetest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// operations holds every operation of the language, each guarded so that it is
// defined and of order 1 where its arguments are. A # stands for an argument.
var operations = []string{
	"-#", "# + #", "# - #", "#*#", "#/(2 + #^2)", "#^3", "(2 + #^2)^-2", "(1 + #^2)^0.3", "1.2^#",
	"(# < #)", "(# <= 0.3)", "(# > #)", "(# >= -0.2)", "(floor(#) == 0)", "(ceil(#) != 1)",
	"(# > 0 and # < 0.5)", "(# < 0 or # > 0.5)", "(not # > 0.1)",
	"sin(3*#)", "cos(2*#)", "tan(#/(2 + abs(#)))", "asin(0.9*sin(#))", "acos(0.9*cos(#))", "atan(#)", "atan2(#, # + 0.1)",
	"sinh(0.3*#)", "cosh(0.3*#)", "tanh(#)", "exp(-#^2)", "log(2 + #^2)", "log(1 + #^2)", "(1 - exp(-#^2))",
	"log10(2 + abs(#))", "sqrt(1 + #^2)",
	"abs(#)", "min(#, #)", "max(#, #)", "round(#)", "mod(#, 0.7)", "mod(#, -1.3)", "sign(#)", "if(# > 0.2, #, #*pi/4)",
}

// RandomModel returns the text of a model with 1 to 16 states that uses every
// operation of the language. The same arguments give the same text.
//
// Each state follows a classic map of one variable, to which the operations add
// a bounded term. So its default plane holds cycles and chaos, and few escapes.
// It has angles, lets, primed states and an observable. Every third seed adds a
// clock, and every fourth a constraint.
func RandomModel(seed uint64, states int) string {
	g := generator{Rand: rand.New(rand.NewPCG(seed, uint64(states)))}
	g.line("param a = 0.5 in [0, 1]")
	g.line("param b = 0.01 in [0, 0.1]")
	g.line("param c = 0.3 + 0.2*a*b")
	g.arguments = []string{"c"}

	kinds := make([]int, states)
	for i := range kinds {
		kinds[i] = g.IntN(len(cores))
		g.line("state x%d = %.3f*c%s", i, 0.3+g.Float64(), cores[kinds[i]].declaration)
		g.arguments = append(g.arguments, fmt.Sprint("x", i))
	}
	forcing := ""
	if seed%3 == 2 {
		g.line("clock t mod %d", 2+g.IntN(2))
		forcing = " + 0.3*t"
	}

	order := g.Perm(len(operations))
	share := (len(operations) + states - 1) / states
	for i, kind := range kinds {
		var terms []string
		for k := range share {
			terms = append(terms, fmt.Sprintf("%.3f*(%s)", 0.1+0.4*g.Float64(), g.fill(operations[order[(i*share+k)%len(order)]])))
		}
		g.line("let u%d = tanh((%s)/%d%s)", i, strings.Join(terms, " + "), 1+share/8, forcing)
		g.line("x%d' = %s + b*u%d", i, strings.ReplaceAll(cores[kind].update, "#", fmt.Sprint("x", i)), i)
		g.arguments = append(g.arguments, fmt.Sprintf("u%d", i), fmt.Sprintf("x%d'", i))
	}
	g.line("observe w = x0*x%d' + u0", states-1)
	if seed%4 == 3 {
		g.line("require x0 > -0.8 and b*x0 < 0.09")
	}
	return g.text.String()
}

// cores go from a fixed point at a = 0 to chaos at a = 1.
var cores = []struct{ declaration, update string }{
	{"", "1 - (0.2 + 1.65*a)*#^2"},
	{"", "(1.2 + 1.7*a)*sin(#)"},
	{"", "0.7 - (0.5 + 1.2*a)*abs(#)"},
	{" mod 1", "# + 0.02 - (0.1 + 0.6*a)*sin(2*pi*#)"},
}

type generator struct {
	*rand.Rand
	text      strings.Builder
	arguments []string // the names that an operation may use so far
}

func (g *generator) line(format string, args ...any) {
	fmt.Fprintf(&g.text, format+"\n", args...)
}

// fill gives each # of an operation an argument, unlike the one before it.
func (g *generator) fill(operation string) string {
	choice := g.IntN(len(g.arguments))
	for strings.Contains(operation, "#") {
		choice = (choice + 1 + g.IntN(len(g.arguments)-1)) % len(g.arguments)
		operation = strings.Replace(operation, "#", g.arguments[choice], 1)
	}
	return operation
}
