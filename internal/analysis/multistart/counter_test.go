package multistart

import (
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

func TestCount(t *testing.T) {
	const line = "state x = 0.3 in [-1.5, 1.5]; "
	const pair = "state x = 0.3 in [0.1, 0.9]; state y = 0.4 in [0.1, 0.9]; x' = a*x*(1 - x); y' = a*y*(1 - y)"
	for _, test := range []struct {
		name, model   string
		a             float64
		attractors    int32
		share, escape float64 // NaN where no closed form gives it
	}{
		{"one fixed point", line + "x' = a*x", 0.5, 1, 1, 0},
		{"mirror cycles", line + "x' = a*x - x^3", 2.3, 2, 0.5, 0},
		{"mirror chaos", line + "x' = a*x - x^3", 2.5, 2, 0.5, 0},
		{"merged chaos", line + "x' = a*x - x^3", 2.65, 1, 1, 0},
		{"escape beyond ±1", line + "x' = a*x^3", 1, 1, 2. / 3, 1. / 3},
		{"in phase and out of phase", pair, 3.2, 2, math.NaN(), 0},
		{"likewise, in two bands", pair, 3.65, 2, math.NaN(), 0},
		{"two phases of a clock", "clock t mod 2; state x = 0.3 in [0.1, 0.9]; x' = a*x*(1 - x)", 3.2, 2, math.NaN(), 0},
		{"one whole circle", "state x = 0.2 mod 1; x' = x + a", 1 / math.Phi, 1, 1, 0},
		{"a chaotic transient of 10,000 steps", "state x = 0.3 in [-0.1, 1.1]; x' = a*x*(1 - x)", 4 + 1e-7, 0, 0, 1},
		{"a strange nonchaotic attractor", "state x = 0.5 in [0.1, 2]; state t = 0.1 mod 1; x' = a*tanh(x)*abs(cos(2*pi*t)); t' = t + (sqrt(5) - 1)/2", 3, 1, 1, 0},
		{"nothing attracts", "state x = 1 mod 2*pi; state p = 1 mod 2*pi; p' = p + a*sin(x); x' = x + p'", 0.9, 0, 0, 0},
	} {
		m, err := model.Parse("test", []byte("param a = 1 in [0, 4]; param b = 0 in [0, 1]; "+test.model))
		if err != nil {
			t.Fatal(err)
		}
		const starts = 32
		plan, err := job.Job{Model: m, Starts: starts, X: job.Axis{Name: "a"}, Y: job.Axis{Name: "b"}}.Resolve()
		if err != nil {
			t.Fatal(err)
		}
		e := cpu.Open(orbit.Choice{})
		counter, err := NewCounter(t.Context(), e, e, plan)
		if err != nil {
			t.Fatal(err)
		}
		columns, err := counter.Count(t.Context(), image.Pt(1, 1), [][]float64{{test.a}, {0}})
		if counter.Close(); err != nil {
			t.Fatal(err)
		}
		attractors, share, escape := columns[store.Attractors].([]int32)[0], columns[store.BasinShare].([]float64)[0], columns[store.EscapeShare].([]float64)[0]
		const discrepancy = 2.5 / starts // of a Kronecker sequence, and the model's own start
		if attractors != test.attractors || math.Abs(share-test.share) > discrepancy || math.Abs(escape-test.escape) > discrepancy {
			t.Errorf("%s: %d attractors, share %v, escape %v", test.name, attractors, share, escape)
		}
	}
}

// Chaos ends at a = 4, and just beyond lasts longer than the budget.
func TestTheFirstStartIsRefinedAsAMapIs(t *testing.T) {
	m, err := model.Parse("test", []byte("param a = 4 in [3.9999999, 4.0000004]; param b = 0 in [0, 1]; state x = 0.3 in [0, 1]; x' = a*x*(1 - x)"))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := job.Job{Model: m, Starts: 3, X: job.Axis{Name: "a"}, Width: 20, Height: 1}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	e, size := cpu.Open(orbit.Choice{}), image.Pt(20, 1)
	inputs, plain := plan.Inputs(image.Rectangle{Max: size}), orbit.NewSolver(e, plan.Problem(plan.Axes...))
	defer plain.Close()
	want, err := plain.SolveTiles(t.Context(), size.X, inputs, []image.Point{size})
	if err != nil {
		t.Fatal(err)
	}
	counter, err := NewCounter(t.Context(), e, e, plan)
	if err != nil {
		t.Fatal(err)
	}
	defer counter.Close()
	got, err := counter.Count(t.Context(), size, inputs)
	if err != nil || slices.Max(want.Transient) == int32(plan.Budget.Transient) {
		t.Fatalf("transients %v, %v", want.Transient, err)
	}
	for name, column := range store.OrbitColumns(want, nil) {
		if fmt.Sprint(got[name]) != fmt.Sprint(column) {
			t.Errorf("%s is %v, and in a map %v", name, got[name], column)
		}
	}
}
