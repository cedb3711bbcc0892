package basin

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

func twoLogistic(r float64) string {
	return fmt.Sprintf("state x = 0.3 in [0.05, 0.95]\nstate y = 0.4 in [0.1, 0.93]\nx' = %v*x*(1 - x)\ny' = %[1]v*y*(1 - y)", r)
}

// The cubic map's two chaotic attractors meet at 0 when a = 3√3/2 = 2.598.
func cubic(a float64) string {
	return fmt.Sprintf("state x = 0.3 in [-1.5, 1.5]\nstate y = 0 in [-1, 1]\nx' = %v*x - x^3\ny' = 0.3*y", a)
}

// mirrorAmongChaos adds independent chaotic states to the cubic map.
func mirrorAmongChaos(states int) string {
	var text strings.Builder
	text.WriteString("state x = 0.3 in [-1.5, 1.5]\nx' = 2.55*x - x^3\n")
	for i := 1; i < states; i++ {
		fmt.Fprintf(&text, "state u%d = %v in [0.1, 0.9]\nu%[1]d' = 3.9*u%[1]d*(1 - u%[1]d)\n", i, 0.2+0.03*float64(i))
	}
	return text.String()
}

// rings has attracting circles of radius 1 and 1 + 2·gap, and a repelling one between.
func rings(gap, turn float64) string {
	return fmt.Sprintf(`
state x = 0.3 in [-1.5, 1.5]
state y = 0.1 in [-1.5, 1.5]
let r = sqrt(x^2 + y^2)
let s = (1 + %v + %[1]v*tanh(3*(r - 1 - %[1]v)/%[1]v))/r
x' = s*(x*cos(%v) - y*sin(%[2]v))
y' = s*(x*sin(%[2]v) + y*cos(%[2]v))`, gap, turn)
}

func times(n int, kind string) []string { return slices.Repeat([]string{kind}, n) }

var identityCases = []struct {
	name, model string
	want        []string
	halves      bool // symmetry makes the two shares equal
}{
	// Two copies of a map with p points or bands have p relative phases.
	{"phases of two 4-cycles", twoLogistic(3.5), times(4, "period 4"), false},
	{"phases of two bands", twoLogistic(3.65), times(2, "chaotic"), false},
	{"phases of two bands about to merge", twoLogistic(3.678), times(2, "chaotic"), false},
	{"phases of four bands", twoLogistic(3.585), times(4, "chaotic"), false},
	{"phases of eight bands", twoLogistic(3.574), times(8, "chaotic"), false},
	{"one band each", twoLogistic(3.9), times(1, "chaotic"), false},
	{"bands of one attractor", "state x = 0.3 in [0, 1]\nx' = 3.574*x*(1 - x)", times(1, "chaotic"), false},
	{"a window with a chaotic transient", "state x = 0.3 in [0, 1]\nx' = 3.835*x*(1 - x)", times(1, "period 3"), false},
	{"mirror images", cubic(2.5), times(2, "chaotic"), true},
	{"mirror images about to merge", cubic(2.597), times(2, "chaotic"), true},
	{"mirror images just merged", cubic(2.5981), times(1, "chaotic"), false},
	{"mirror images in 6 states", mirrorAmongChaos(6), times(2, "chaotic"), true},
	{"fixed points 1e-4 apart", "state x = 0 in [0, 2]\nstate y = 0 in [-1, 1]\nx' = 1 + 5e-5*tanh(2e5*(x - 1))\ny' = y/2", times(2, "period 1"), true},
	{"cycles 1e-4 apart", "state x = 0.3 in [0.1, 0.9]\nstate y = 0 in [-1, 1]\nx' = 3.2*x*(1 - x)\ny' = 5e-5*tanh(2e5*y)", times(2, "period 2"), true},
	{"chaos 1e-4 apart", "state x = 0.3 in [0.1, 0.9]\nstate y = 0 in [-1, 1]\nx' = 3.9*x*(1 - x)\ny' = 5e-5*tanh(2e5*y)", times(2, "chaotic"), true},
	{"tiny units", "state x = 0 in [-1e-9, 1e-9]\nstate y = 0 in [-1e9, 1e9]\nx' = 1e-9*tanh(3e9*x)\ny' = y/2", times(2, "period 1"), true},
	{"a fixed point on the seam", "state t = 0.2 mod 1\nstate y = 0 in [-1, 1]\nt' = t - 0.25*sin(2*pi*t)\ny' = y/2", times(1, "period 1"), false},
	{"chaos across the seam", "state t = 0.2 mod 1\nstate y = 0 in [-1, 1]\nlet d = 5*(t - round(t))\nt' = (1 - 1.9*min(d^2, 1))/5\ny' = y/2", times(1, "chaotic"), false},
	{"a whole circle", "state t = 0.2 mod 1\nt' = t + 0.6066 - 0.5*sin(2*pi*t)/(2*pi)", times(1, "quasiperiodic"), false},
	{"circles one inside the other", rings(0.01, 2.4), times(2, "quasiperiodic"), false},
	{"a slow drift round a resonance", rings(0.1, 2*math.Pi/5+1e-5), times(2, "quasiperiodic"), false},
	{"a forced pair of curves", "state t = 0.2 mod 1\nstate y = 0 in [-1, 1]\nt' = t + 0.618033988749895\ny' = tanh(3*y)*(1 + 0.3*sin(2*pi*t))", times(2, "quasiperiodic"), true},
	{"a strange nonchaotic attractor", "state x = 0.5 in [-2, 2]\nstate t = 0.1 mod 1\nx' = 3*tanh(x)*cos(2*pi*t)\nt' = t + (sqrt(5) - 1)/2", times(1, "strange nonchaotic"), false},
	{"and its mirror image", "state x = 0.5 in [-2, 2]\nstate t = 0.1 mod 1\nx' = 3*tanh(x)*abs(cos(2*pi*t))\nt' = t + (sqrt(5) - 1)/2", times(2, "strange nonchaotic"), true},
	{"exponents that cancel", "state x = 0.3 in [0.05, 0.95]\nstate y = 0 in [-1, 1]\nx' = 1.9*min(x, 1 - x)\ny' = y/1.9", times(1, "chaotic"), false},
	{"a cycle longer than the limit", "state t = 0.2 mod 1\nstate y = 0 in [-1, 1]\nt' = t + 1/101 - 0.5*sin(202*pi*t)/(202*pi)\ny' = y/2", times(1, "long cycle"), false},
	{"one path at two phases of a clock", "clock t mod 2\nstate x = 0.3 in [0.1, 0.9]\nx' = 3.2*x*(1 - x)", times(2, "period 1"), false},
	{"an equilibrium on a constraint", "state s = 0.3 in [0, 1]\nstate i = 0.1 in [0, 1]\nrequire i >= 0\ns' = (1 + s)/2\ni' = 0.8*s*i", times(1, "period 1"), false},
}

func TestAttractorsAreNeitherSplitNorMerged(t *testing.T) {
	skipIfShort(t)
	for _, c := range identityCases {
		t.Run(c.name, func(t *testing.T) {
			_, got := finished(t, basinsJob(c.model, 48), openCPU(t))
			if !slices.Equal(kinds(got), c.want) {
				t.Fatalf("attractors %q, want %q", kinds(got), c.want)
			}
			if got.UnresolvedShare > 0.005 || got.ContinuumShare > 0 {
				t.Errorf("unresolved %v, in a continuum %v", got.UnresolvedShare, got.ContinuumShare)
			}
			if c.halves && (got.Attractors[0].Share != 0.5 || got.Attractors[1].Share != 0.5) {
				t.Errorf("shares %v and %v, want halves", got.Attractors[0].Share, got.Attractors[1].Share)
			}
		})
	}
}

func TestEqualSharesAreNumberedByPlace(t *testing.T) {
	s, _ := finished(t, basinsJob(cubic(2.5), 16), openCPU(t))
	for k, id := range must(store.Read[int32](s, store.Basin, s.Tiles.Bounds())) {
		if want := int32(1 + k%16/8); id != want { // the sign of x never changes
			t.Fatalf("pixel %d has id %d, want %d", k, id, want)
		}
	}
}

func TestAContinuumHasNoAttractor(t *testing.T) {
	skipIfShort(t)
	for name, text := range map[string]string{
		"standard map, islands":   "state x = 1 mod 2*pi\nstate p = 1 mod 2*pi\np' = p + 0.9*sin(x)\nx' = x + p'",
		"standard map, sea":       "state x = 1 mod 2*pi\nstate p = 1 mod 2*pi\np' = p + 8*sin(x)\nx' = x + p'",
		"rotation":                "state x = 1 in [-1, 1]\nstate y = 0 in [-1, 1]\nx' = x*cos(1) - y*sin(1)\ny' = x*sin(1) + y*cos(1)",
		"line of fixed points":    "state s = 1 in [0, 1]\nstate i = 0 in [0, 1]\ns' = s - 0.3*s*i\ni' = i + 0.3*s*i - 0.5*i",
		"chaos with a constant":   "state x = 0.3 in [0.1, 0.9]\nstate r = 3.9 in [3.87, 3.99]\nx' = r*x*(1 - x)\nr' = r",
		"chaos with a fixed sum":  "state x = 0.3 in [0.1, 0.9]\nstate y = 0 in [-1, 1]\nx' = 3.9*x*(1 - x)\ny' = x + y - x'",
		"circles with a constant": "state t = 0.2 mod 1\nstate w = 0.3 in [0.3, 0.4]\nt' = t + w - 0.01*sin(2*pi*t)\nw' = w",
	} {
		t.Run(name, func(t *testing.T) {
			if _, got := finished(t, basinsJob(text, 32), openCPU(t)); len(got.Attractors) > 0 || got.ContinuumShare < 0.7 {
				t.Errorf("attractors %q, in a continuum %v", kinds(got), got.ContinuumShare)
			}
		})
	}
}

func TestWhatCannotBeToldIsUnresolved(t *testing.T) {
	skipIfShort(t)
	for name, text := range map[string]string{
		"a creep to a neutral point": "state x = 0.3 in [0.1, 0.9]\nx' = x - x^3",
		"a slow drift":               "state x = 0.3 in [0.1, 0.9]\nstate y = 0 in [0, 1]\nx' = 3.9*x*(1 - x)\ny' = y + 1e-3",
	} {
		t.Run(name, func(t *testing.T) {
			if _, got := finished(t, basinsJob(text, 16), openCPU(t)); len(got.Attractors) > 0 || got.UnresolvedShare < 0.99 {
				t.Errorf("attractors %q, unresolved %v", kinds(got), got.UnresolvedShare)
			}
		})
	}
}

// At r = 4 + ε an orbit stays for about π/√ε steps, and then escapes.
func TestAChaoticTransientIsNoAttractor(t *testing.T) {
	for _, test := range []struct {
		r           string
		refine      int
		least, most float64 // of the share that escapes; the rest is unresolved
	}{
		{"4.000001", 0, 0.5, 0.9},     // 3000 steps, against a budget of 4000
		{"4.000001", 2, 1, 1},         // and of 32,000
		{"4.00000001", 2, 0.96, 1},    // 30,000 steps, against 128,000
		{"4.00000000004", 2, 0, 0.35}, // 500,000 steps
	} {
		j := basinsJob("state x = 0.3 in [0, 1]\nx' = "+test.r+"*x*(1 - x)", 16)
		j.Refine = &test.refine
		_, got := finished(t, j, openCPU(t))
		if len(got.Attractors) > 0 || got.EscapeShare < test.least || got.EscapeShare > test.most || got.UnresolvedShare+got.EscapeShare != 1 {
			t.Errorf("%+v: attractors %q, unresolved %v, escaped %v", test, kinds(got), got.UnresolvedShare, got.EscapeShare)
		}
	}
}

// Chaos lasts for some 7000 steps, until it falls through a narrow hole on to the fixed point 2.
func TestRefinedPixelsStandAlone(t *testing.T) {
	j := basinsJob("state x = 0.3 in [0.1, 0.9]\nx' = if(abs(x - 0.3) < 1e-4 or x > 1, 2, 3.99*x*(1 - x))", 24)
	s, got := finished(t, j, openCPU(t))
	if !slices.Equal(kinds(got), []string{"period 1"}) || got.UnresolvedShare > 0.005 {
		t.Fatalf("attractors %q, unresolved %v", kinds(got), got.UnresolvedShare)
	}
	plan, stored := must(j.Resolve()), must(s.ReadResults(s.Tiles.Bounds(), nil))
	var budgets []orbit.Budget
	for k := range stored.Class {
		budgets = append(budgets, stored.At(k).Budget())
	}
	solver := orbit.NewSolver(openCPU(t), plan.Problem(plan.Axes...))
	defer solver.Close()
	alone, refined := must(solver.SolveEach(t.Context(), plan.Inputs(s.Tiles.Bounds()), budgets)), 0
	for k, budget := range budgets {
		if budget.Transient > plan.Budget.Transient && stored.Class[k] != orbit.Unresolved {
			if refined++; !alone.At(k).SameKind(stored.At(k)) {
				t.Errorf("pixel %d is %v, but %v at its budget %v", k, stored.Class[k], alone.Class[k], budget)
			}
		}
	}
	if refined < 100 {
		t.Errorf("only %d pixels were refined", refined)
	}

	single := cpu.Open(orbit.Choice{Threads: 1, Portable: true})
	if again, _ := finished(t, j, single); fmt.Sprint(must(again.ReadResults(s.Tiles.Bounds(), nil))) != fmt.Sprint(stored) {
		t.Error("another engine gives other bits")
	}
}

func TestEndlessAttractorsAreCapped(t *testing.T) {
	j := basinsJob("state x = 0 in [0, 100]\nstate y = 0 in [0, 100]\nx' = floor(x)\ny' = floor(y)", 100)
	s, got := finished(t, j, openCPU(t))
	if !got.Crowded || got.CrowdedShare != got.UnresolvedShare || len(got.Attractors) > 2*attractor.MostFinds {
		t.Errorf("%d attractors, crowded %v", len(got.Attractors), got.Crowded)
	}
	classes := must(store.Read[orbit.Class](s, store.Class, s.Tiles.Bounds()))
	for k, id := range must(store.Read[int32](s, store.Basin, s.Tiles.Bounds())) {
		if id == 0 && classes[k] != orbit.Unresolved || id > 0 && !slices.Equal(got.Attractors[id-1].Points[0], []float64{float64(k % 100), float64(k / 100)}) {
			t.Fatalf("pixel %d has id %d and class %v", k, id, classes[k])
		}
	}
}

// The survey of this window meets more fixed points than it can keep, but the tiles have room for the rest.
func TestAFullSurveyIsNotCrowded(t *testing.T) {
	skipIfShort(t)
	j := basinsJob("state x = 0 in [0, 40]\nstate y = 0 in [0, 40]\nx' = floor(x)\ny' = floor(y)", 400)
	if _, got := finished(t, j, openCPU(t)); got.Crowded || len(got.Attractors) != 40*40 || got.UnresolvedShare > 0 {
		t.Errorf("%d attractors, crowded %v, unresolved %v", len(got.Attractors), got.Crowded, got.UnresolvedShare)
	}
}
