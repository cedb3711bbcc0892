package rounding

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

func examinerOf(t *testing.T, text string, inputs ...syntax.Var) Examiner {
	t.Helper()
	m, err := model.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	f, err := job.Job{Model: m}.Family()
	if err != nil {
		t.Fatal(err)
	}
	tracer := trace.New(cpu.Open(orbit.Choice{}), *f.Problem(inputs...))
	t.Cleanup(tracer.Close)
	return Examiner{tracer, func(values map[syntax.Var]float64) Map { return reference.NewMap(f.System, values) }}
}

func TestCauses(t *testing.T) {
	const tent, logistic = "; x' = 2*min(x, 1 - x)", "; x' = 4*x*(1 - x)"
	for _, test := range []struct{ name, model, want string }{
		// Each of these is chaotic for almost every real start.
		{"tent", "state x = 0.3" + tent, "collapse [0]"},
		{"tent from a tiny start", "state x = 1e-40" + tent, "collapse [0]"},
		{"tent that ends at -1", "state x = 0.3; x' = 1 - 2*abs(x)", "collapse [0]"},
		{"doubling", "state x = 0.1; x' = mod(2*x, 1)", "collapse [0]"},
		{"doubling of an angle", "state x = 0.1 mod 1; x' = 2*x", "collapse [0]"},
		{"decimal shift", "state x = 0.123; x' = 10*x - floor(10*x)", "collapse [0]"},
		{"shift that ends on a 2-cycle", "state x = 0.1; x' = mod(2*x + 1, 3)", "collapse [0]"},
		{"baker", "state y = 0.2, x = 0.3; x' = mod(2*x, 1); y' = (y + floor(2*x))/2", "collapse [1]"},
		{"Kaplan-Yorke", "state x = 0.3, y = 0; x' = mod(2*x, 1); y' = 0.2*y + cos(4*pi*x)", "collapse [0]"},
		{"tent beside chaos", "state x = 0.3, y = 0.2; y' = 3.9*y*(1 - y)" + tent, "collapse [0]"},
		{"forced slope", "clock t mod 2; state x = 0.3; x' = mod(if(t == 0, 2, 3)*x, 1)", "collapse [0]"},

		// In each of these a positive state stays positive in exact arithmetic.
		{"Ricker", "state x = 0.3; x' = x*exp(12*(1 - x))", "underflow [0]"},
		{"Ricker through a let and a quotient", "state x = 0.3; let crowding = exp(12*(x - 1)); x' = x/crowding", "underflow [0]"},
		{"Ricker within a forcing cycle", "clock t mod 3; state x = 0.3; x' = x*exp((11 + t)*(1 - x))", "underflow [0]"},
		{"Ricker beside chaos", "state y = 0.2, x = 0.3; y' = 3.9*y*(1 - y); x' = x*exp(12*(1 - x))", "underflow [1]"},
		{"long winter", "state s = 0, x = 0.5; s' = min(s + 0.001, 1); x' = if(s < 1, 0.1, 1.5)*x*(1 - x)", "underflow [1]"},
		{"two stages", "state s = 0, young = 1, old = 1; s' = min(s + 0.0005, 1); young' = if(s < 1, 0.01, 3)*old/(1 + old); old' = 0.5*young", "underflow [1 2]"},
		{"one of two that die", "state s = 0, x = 0.5, y = 1; s' = min(s + 0.001, 1); x' = if(s < 1, 0.1, 1.5)*x*(1 - x); y' = 0.6*y", "underflow [1]"},
		{"lost in a sum", "state s = 0, x = 0.5; s' = min(s + 0.01, 1); x' = 1 - 1/(1 + if(s < 1, 0.1, 2)*x)", "underflow [1]"},
		{"share rounded to 1", "state s = 0, x = 0.5; s' = min(s + 0.01, 1); let w = if(s < 1, 10, 0.5); x' = w*x/(w*x + (1 - x))", "underflow [1]"},
		{"0/0", "state x = 0.3, y = 0.1; x' = x*exp(12*(1 - x)); y' = y/2 + sin(x)/x", "underflow [0]"},
		{"strict constraint", "state x = 0.3; x' = x*exp(12*(1 - x)); require x > 0", "underflow [0]"},

		// The exact map does each of these too.
		{"attracting 0", "state x = 0.3; x' = 0.5*x*(1 - x)", ""},
		{"superstable 0", "state x = 0.3; x' = x^2", ""},
		{"start on a repelling 0", "state x = 0" + tent, ""},
		{"short binary start", "state x = 0.375" + tent, ""},
		{"start on the fold", "state x = 0.5" + logistic, ""},
		{"chaos", "state x = 0.3" + logistic, ""},
		{"tent of another slope", "state x = 0.3; x' = 1.9999999*min(x, 1 - x)", ""},
		{"extinction by a floor", "state x = 0.3; x' = max(0, 4.001*x*(1 - x))", ""},
		{"extinction by a threshold", "state x = 0.3; x' = if(x < 1e-9, 0, x*exp(6*(1 - x)))", ""},
		{"ceiling on the way to 0", "state x = 0.3; x' = min(1, 4.001*x*(1 - x))", ""},
		{"floor at an infinite slope", "state x = 0.01, y = 0.02; x' = if(y <= 1, sqrt(y) - y, 0); y' = if(6.5*x <= 1, sqrt(x/6.5) - x, 0)", ""},
		{"predator dies beside chaos", "state x = 0.3, y = 0.1; x' = 3.9*x*(1 - x) - x*y/10; y' = x*y", ""},
		{"predator absent from the start", "state x = 0.3, y = 0; x' = 2*x*(1 - x) - x*y; y' = 5*x*y", ""},
		{"decay along a saddle's axis", "state x = 1, y = 0; x' = x/4; y' = 2*y", ""},
		{"decay along a saddle's diagonal", "state x = 1, y = 1; x' = 1.25*x - y; y' = 1.25*y - x", ""},
		{"diagonal of a saddle away from 0", "state x = 2, y = 2; x' = 1.25*x - y + 1; y' = 1.25*y - x + 1", ""},
		{"settled state beside chaos", "state x = 0.3, y = 0; y' = y/2 + 1" + logistic, ""},
		{"root of a negative number", "state x = 5; x' = sqrt(x) - 1", ""},
		{"broken constraint", "state x = 1; x' = x - 0.25; require x > 0", ""},
	} {
		e := examinerOf(t, test.model)
		orbits, findings, err := e.solve(t.Context(), e.Tracer.Budget, []map[syntax.Var]float64{nil})
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		if f := findings[0]; f.Kind != "" {
			got = fmt.Sprint(f.Kind, " ", f.States)
		}
		if got != test.want {
			t.Errorf("%s (%v at %v): found %q, want %q", test.name, orbits[0].Class, orbits[0].Last, got, test.want)
		}
	}
}

func TestCollapseTakesAStepForEachDigit(t *testing.T) {
	e := examinerOf(t, "state x = 1/2 + 2^(-40); x' = mod(2*x, 1)")
	if _, findings, err := e.solve(t.Context(), e.Tracer.Budget, []map[syntax.Var]float64{nil}); err != nil || findings[0].Step != 40 {
		t.Errorf("found %v, %v; want step 40", findings, err)
	}
}

func TestSurveyEstimatesShares(t *testing.T) {
	// The centres of these pixels are exact, and those below 0 go to a start on the fixed point.
	x, axis := syntax.Var{IsState: true}, store.Axis{Lo: -1, Hi: 1, Size: 1024}
	e := examinerOf(t, "state x = 0.3; x' = if(x < 0, 0, 2*min(x, 1 - x))", x)
	sample := NewSample([]store.Axis{axis}, []syntax.Var{x})
	for k := range axis.Size {
		sample.Offer(orbit.Unstable, [2]int{k})
	}
	extents, err := e.Survey(t.Context(), sample, false)
	if err != nil || len(extents) != 1 {
		t.Fatalf("found %v, %v", extents, err)
	}
	const tolerance = 0.27 // three standard deviations of a sample of 32
	share, left := extents[0].Shares[orbit.Unstable], sample.Values[orbit.Unstable]
	if math.Abs(share-0.5) > tolerance || slices.ContainsFunc(left, func(v map[syntax.Var]float64) bool { return v[x] > 0 }) {
		t.Errorf("a share of %v collapsed, and these did not: %v", share, left)
	}
}

func TestDistinctValues(t *testing.T) {
	for _, test := range []struct {
		axis store.Axis
		fp32 bool
		want int
	}{
		{store.Axis{Lo: 1, Hi: 2, Size: 1000}, true, 1000},
		{store.Axis{Lo: 1, Hi: 1 + 0x1p-20, Size: 1000}, false, 1000},
		{store.Axis{Lo: 1, Hi: 1 + 0x1p-20, Size: 1000}, true, 9},
		{store.Axis{Lo: 1, Hi: 1 + 0x1p-50, Size: 1000}, false, 5},
		{store.Axis{Lo: 0, Hi: 1e-300, Size: 1000}, false, 1000},
		{store.Axis{Lo: 1e-200, Hi: 1e-100, Size: 1000, Log: true}, true, 1},
	} {
		if got := DistinctValues(test.axis, test.fp32); got != test.want {
			t.Errorf("%v, fp32 %v: %d values, want %d", test.axis, test.fp32, got, test.want)
		}
	}
}

func TestLongerBudgetIsTried(t *testing.T) {
	const short = "default transient = 10, steps = 10; "
	for _, test := range []struct {
		name, model string
		helps       bool
	}{
		{"slow decay", short + "state x = 1; x' = 0.99*x + 1", true},
		{"later underflow", short + "state s = 0, x = 0.5; s' = min(s + 0.001, 1); x' = if(s < 1, 0.1, 1.5)*x*(1 - x)", false},
		{"endless drift", short + "default escape = 1e30; state x = 1; x' = x + 1", false},
	} {
		e := examinerOf(t, test.model)
		if trial, err := e.TryLonger(t.Context(), []map[syntax.Var]float64{nil}, 2000); err != nil || trial.Orbits != 1 || trial.Helps() != test.helps {
			t.Errorf("%s: %+v, %v", test.name, trial, err)
		}
	}
	e := examinerOf(t, "default steps = 1e8; state x = 1; x' = x + 1")
	if trial, err := e.TryLonger(t.Context(), []map[syntax.Var]float64{nil}, 2000); err != nil || trial.Orbits != 0 || trial.Budget.Steps != 1e9 {
		t.Errorf("a long budget: %+v, %v", trial, err)
	}
}
