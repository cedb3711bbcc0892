package enginetest

import (
	"image"
	"testing"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/model"
)

// Batch is a problem with the inputs of some orbits.
type Batch struct {
	orbit.Problem
	Count   int
	Columns [][]float64 // one for each of Inputs
	tiles   []image.Point
	model   *model.Model
}

// NewBatch returns the one orbit that the text of a model describes, with 2,000
// transient and 2,000 measured steps, two levels of refinement, and periods up to 64.
func NewBatch(t testing.TB, text string) *Batch {
	t.Helper()
	m, err := model.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	budget := orbit.Budget{Transient: 2000, Steps: 2000, Refine: 2}
	return &Batch{Problem: orbit.Problem{System: m.System(), Budget: budget, MaxPeriod: 64}, Count: 1, model: m}
}

// NewPlane returns the orbits at the pixel centres of a model's default plane,
// x fastest. States serve as axes if under two parameters have a range.
func NewPlane(t testing.TB, text string, width, height int) *Batch {
	t.Helper()
	b := NewBatch(t, text)
	var names []string
	var ranges []*syntax.Range
	for _, param := range b.System.Params {
		if param.Range != nil {
			names, ranges = append(names, param.Name), append(ranges, param.Range)
		}
	}
	for _, state := range b.System.States {
		if state.Range != nil {
			names, ranges = append(names, state.Name), append(ranges, state.Range)
		}
	}
	if len(ranges) < 2 {
		t.Fatal("the model has no default plane")
	}
	env := b.System.Resolve(nil)
	axis := func(k, size int) []float64 {
		return centres(env.Eval(ranges[k].Lo), env.Eval(ranges[k].Hi), size)
	}
	var xs, ys []float64
	for _, y := range axis(1, height) {
		for _, x := range axis(0, width) {
			xs, ys = append(xs, x), append(ys, y)
		}
	}
	b.tiles = []image.Point{{width, height}}
	return b.Vary(t, names[0], xs...).Vary(t, names[1], ys...)
}

// Vary makes a parameter or a start an input, with an orbit for each value, and returns b.
func (b *Batch) Vary(t testing.TB, name string, values ...float64) *Batch {
	t.Helper()
	b.Inputs = append(b.Inputs, b.lookUp(t, name))
	b.Columns, b.Count = append(b.Columns, values), len(values)
	return b
}

// Solve returns the results of engine for b.
func (b *Batch) Solve(t testing.TB, engine orbit.Engine) *orbit.Results {
	t.Helper()
	solver := orbit.NewSolver(engine, &b.Problem)
	defer solver.Close()
	results, err := solver.SolveTiles(t.Context(), b.Count, b.Columns, b.tiles)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func (b *Batch) lookUp(t testing.TB, name string) syntax.Var {
	t.Helper()
	v, err := b.model.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// ObserveAll asks for the model's own observables and the last state, and returns b.
func (b *Batch) ObserveAll() *Batch {
	b.KeepState = true
	for _, observable := range b.System.Observables {
		b.Observe = append(b.Observe, observable.Expr)
	}
	return b
}

func centres(lo, hi float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = lo + float64((hi-lo)*((float64(i)+0.5)/float64(count)))
	}
	return values
}
