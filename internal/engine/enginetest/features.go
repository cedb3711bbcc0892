package enginetest

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

const forcedLinear = "clock t mod 2\nstate x = 0\nx' = if(t == 0, 0.5, 1.2)*x + 1\nobserve level = x\n"

func clock(t *testing.T, engine orbit.Engine) {
	b := NewBatch(t, forcedLinear)
	b.KeepState = true
	r := b.Solve(t, engine)
	expectation{orbit.Periodic, 1, []float64{math.Log(0.6) / 2}, cycleTolerance}.check(t, "forced linear map", r, 0)
	if got := r.State[0][0]; !near(got, 5.5, 1e-9) { // x = 1.2 (x/2 + 1) + 1
		t.Errorf("state = %v, want 5.5, where the clock is 0", got)
	}
}

func clockWrittenOut(t *testing.T, engine orbit.Engine) {
	const head = "param a = 3 in [2.5, 4.1]\nparam b = 3 in [2.5, 4]\nstate x = 0.4\n"
	forced := NewPlane(t, head+"clock t mod 2\nx' = if(t == 0, a, b)*x*(1 - x)", 12, 12).Solve(t, engine)
	whole := NewPlane(t, head+"let y = a*x*(1 - x)\nx' = b*y*(1 - y)", 12, 12).Solve(t, engine)
	for i, class := range whole.Class {
		want := expectation{class: class, period: int(whole.Period[i]), tolerance: cycleTolerance}
		if want.period == 0 {
			want.tolerance = 1e-3 // the forced map's peaks include the steps between
		}
		if class.Bounded() {
			want.lyapunov = []float64{whole.Lyapunov[0][i] / 2}
		}
		want.check(t, fmt.Sprint("pixel ", i), forced, i)
	}
}

func require(t *testing.T, engine orbit.Engine) {
	infeasible := expectation{class: orbit.Infeasible}
	b := NewBatch(t, "param a = 0.5\nparam c = 0\nparam least = 0\nstate x = 1\nx' = a*x + c\nrequire x >= least")
	cases := []struct {
		name           string
		a, c, least, x float64
		want           expectation
	}{
		{"never broken", 0.5, 1, 0, 1, expectation{class: orbit.Periodic, period: 1}},
		{"decays to the limit", 0.9, 0, 0, 1, expectation{class: orbit.Periodic, period: 1}},
		{"broken at the start only", 0.5, 1, 0, -1, infeasible},
		{"broken at the second state only", -0.5, 1, 0, 3, infeasible},
		{"broken, then escapes", -2, 0, 0, 1, infeasible},
		{"escapes unbroken", 2, 0, 0, 1, expectation{class: orbit.Escaped}},
		{"broken on the last stretch to a fixed point", 0.9, 0, 1e-9, 1, infeasible},
	}
	var a, c, least, x []float64
	for _, test := range cases {
		a, c, least, x = append(a, test.a), append(c, test.c), append(least, test.least), append(x, test.x)
	}
	r := b.Vary(t, "a", a...).Vary(t, "c", c...).Vary(t, "least", least...).Vary(t, "x", x...).Solve(t, engine)
	for i, test := range cases {
		test.want.check(t, test.name, r, i)
	}

	decay := NewBatch(t, "state x = 1\nx' = x/4\nrequire x > 0")
	expectation{class: orbit.Periodic, period: 1}.check(t, "positive until it underflows", decay.Solve(t, engine), 0)

	// The cycle is 5.5 where the clock is 0, and 3.75 between.
	forced := NewBatch(t, forcedLinear+"require x > 4").Vary(t, "x", 5.5)
	infeasible.check(t, "broken within the forcing cycle", forced.Solve(t, engine), 0)
}

// observables compares the Rulkov map's bursts with plain iteration.
func observables(t *testing.T, engine orbit.Engine) {
	const mu = 0.01
	alphas, sigmas := []float64{4.5, 5, 5.5, 6, 4, 3}, []float64{0, -0.1, 0.1, -0.1, 0.1, -0.5}
	b := NewBatch(t, `
param alpha = 5
param sigma = 0
state x = -1
state y = -3
x' = if(x <= 0, alpha/(1 - x) + y, if(x < alpha + y, alpha + y, -1))
y' = y - 0.01*(x + 1 - sigma)
observe voltage = x`).Vary(t, "alpha", alphas...).Vary(t, "sigma", sigmas...).ObserveAll()
	b.Budget.Transient, b.MaxPeriod = 20000, 512
	r := b.Solve(t, engine)
	bursts := 0
	for i, alpha := range alphas {
		if r.Period[i] == 0 {
			continue
		}
		var values []float64
		x, y := -1.0, -3.0
		for step := range 100000 + int(r.Period[i]) {
			if step >= 100000 {
				values = append(values, x)
			}
			next := -1.0
			if x <= 0 {
				next = alpha/(1-x) + y
			} else if x < alpha+y {
				next = alpha + y
			}
			x, y = next, y-mu*(x+1-sigmas[i])
		}
		want := summarise(values)
		checkSummary(t, fmt.Sprint("Rulkov map at alpha = ", alpha), r.Observed[0], i, want, 1e-8)
		if want[3] > 1 {
			bursts++
		}
	}
	if bursts < 2 {
		t.Errorf("%d periodic bursts, want 2 or more: periods are %v", bursts, r.Period)
	}

	// At r = 4 the density is the arcsine law on [0, 1].
	chaos := NewBatch(t, logistic+"observe level = x").Vary(t, "r", 4, 5).ObserveAll()
	chaos.Budget.Steps = 20000
	r, nan := chaos.Solve(t, engine), math.NaN()
	checkSummary(t, "chaos", r.Observed[0], 0, [4]float64{0, 0.5, 1, nan}, 0.015)
	checkSummary(t, "escape", r.Observed[0], 1, [4]float64{nan, nan, nan, nan}, 0)
}

func forcedObservables(t *testing.T, engine orbit.Engine) {
	r := NewBatch(t, forcedLinear+"observe change = x' - x\nobserve phase = t").ObserveAll().Solve(t, engine)
	checkSummary(t, "level", r.Observed[0], 0, [4]float64{3.75, 4.625, 5.5, 1}, 1e-9)
	checkSummary(t, "change", r.Observed[1], 0, [4]float64{-1.75, 0, 1.75, 1}, 1e-9)
	checkSummary(t, "phase", r.Observed[2], 0, [4]float64{0, 0.5, 1, 1}, 0)
}

// summarise returns the minimum, mean, maximum and count of peaks of one period.
func summarise(values []float64) [4]float64 {
	sum, peaks, n := 0.0, 0.0, len(values)
	for i, value := range values {
		sum += value
		if value > values[(i+n-1)%n] && value >= values[(i+1)%n] {
			peaks++
		}
	}
	return [4]float64{slices.Min(values), sum / float64(n), slices.Max(values), peaks}
}

func checkSummary(t *testing.T, name string, s orbit.Summary, i int, want [4]float64, tolerance float64) {
	t.Helper()
	for k, got := range []float64{s.Min[i], s.Mean[i], s.Max[i], s.Peaks[i]} {
		if !near(got, want[k], tolerance) && (!math.IsNaN(want[k]) || !isStoredNaN(got)) {
			t.Errorf("%s: %s = %v, want %v ± %v", name, []string{"minimum", "mean", "maximum", "peaks"}[k], got, want[k], tolerance)
		}
	}
}

// rotation tries the middle of some Arnold tongues, and a rigid rotation.
func rotation(t *testing.T, engine orbit.Engine) {
	golden := (math.Sqrt(5) - 1) / 2
	b := NewBatch(t, "param w = 0\nparam K = 0.95\nstate t = 0.1 mod 1\nt' = t + w - K/(2*pi)*sin(2*pi*t)").
		Vary(t, "w", 0.05, 0.35, 0.5, 0.65, 0.95, golden).Vary(t, "K", 0.95, 0.95, 0.95, 0.95, 0.95, 0)
	b.Observe = []*syntax.Expr{{Op: syntax.Sub, Args: []*syntax.Expr{{Op: syntax.Unwrapped}, {Op: syntax.StateRef}}}}
	r := b.Solve(t, engine)
	for i, want := range []struct {
		turns  float64
		period int32
	}{{0, 1}, {1.0 / 3, 3}, {0.5, 2}, {2.0 / 3, 3}, {1, 1}, {golden, 0}} {
		if got := r.Observed[0].Mean[i]; !near(got, want.turns, 1e-9) || r.Period[i] != want.period {
			t.Errorf("w = %v: rotation number %v with period %d, want %v with period %d", b.Columns[0][i], got, r.Period[i], want.turns, want.period)
		}
	}
}
