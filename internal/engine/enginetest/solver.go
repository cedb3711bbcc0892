package enginetest

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// inputsAndDefaults checks that an input beats Fixed, which beats the model, and
// that expressions follow the parameters they use.
func inputsAndDefaults(t *testing.T, engine orbit.Engine) {
	nan := math.NaN()
	b := NewBatch(t, "param a = 1\nparam b = 2*a\nstate x = a + b\nx' = x").
		Vary(t, "a", nan, 5, 5, 5).Vary(t, "b", nan, nan, 7, 7).Vary(t, "x", nan, nan, nan, -2)
	b.Fixed, b.KeepState = map[syntax.Var]float64{b.lookUp(t, "a"): 3}, true
	r := b.Solve(t, engine)
	for i, want := range []float64{9, 15, 12, -2} {
		if got := r.State[0][i]; got != want {
			t.Errorf("orbit %d stays at %v, want %v", i, got, want)
		}
	}
}

func keptState(t *testing.T, engine orbit.Engine) {
	b := NewBatch(t, logistic).Vary(t, "r", 2.999, 3.2, 3.9, 5)
	plain := b.Solve(t, engine)
	b.KeepState = true
	r := b.Solve(t, engine)
	x := r.State[0]
	if want := 1 - 1/2.999; !near(x[0], want, 1e-12) {
		t.Errorf("fixed point = %v, want %v", x[0], want)
	}
	// The 2-cycle is (r + 1 ± √((r - 3)(r + 1))) / 2r.
	if got, want := math.Abs(x[1]-4.2/6.4), math.Sqrt(0.2*4.2)/6.4; !near(got, want, 1e-12) {
		t.Errorf("%v is no point of the 2-cycle", x[1])
	}
	if !(0.09 < x[2] && x[2] <= 3.9/4) {
		t.Errorf("%v is not on the chaotic attractor", x[2])
	}
	if !isStoredNaN(x[3]) {
		t.Errorf("an escaped orbit has the state %v", x[3])
	}
	r.State = nil
	SameBits(t, r, plain)
}

// batches checks that an orbit's result does not depend on its company: the
// size of its batch, its place there, or other calls in flight.
func batches(t *testing.T, engine orbit.Engine) {
	b := NewPlane(t, "param a = 1 in [0, 1.6]\nparam b = 0.3 in [-0.4, 0.4]\nstate x = 0.1\nstate y = 0.1\n"+
		"x' = 1 - a*x^2 + y\ny' = b*x\nobserve level = x", 143, 7).ObserveAll()
	b.Budget.Transient, b.Budget.Steps = 400, 200
	solver := orbit.NewSolver(engine, &b.Problem)
	defer solver.Close()
	whole, err := solver.Solve(t.Context(), b.Count, b.Columns)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	var calls sync.WaitGroup
	for _, size := range []int{0, 1, 1, 3, 65, 257, b.Count} {
		chosen := random.Perm(b.Count)[:size]
		columns := make([][]float64, len(b.Columns))
		for k, column := range b.Columns {
			for _, i := range chosen {
				columns[k] = append(columns[k], column[i])
			}
		}
		calls.Go(func() {
			part, err := solver.Solve(t.Context(), size, columns)
			if err != nil {
				t.Errorf("batch of %d: %v", size, err)
				return
			}
			for i, j := range chosen {
				if text := difference(part, i, whole, j); text != "" {
					t.Errorf("orbit %d, as number %d of %d: %s", j, i, size, text)
					return
				}
			}
		})
	}
	calls.Wait()
}

// trace expects the very bits of the operations as they are written.
func trace(t *testing.T, engine orbit.Engine) {
	rates := []float64{3.2, 3.9, 4}
	b := NewBatch(t, "param r = 3\nclock t mod 2\nstate x = 0.3\nstate turn = 0 mod 1\nstate big = 1\n"+
		"x' = if(t == 0, r, 3.5)*x*(1 - x)\nturn' = turn + 0.375\nbig' = 2*big\nrequire x < 0").Vary(t, "r", rates...)
	solver := orbit.NewSolver(engine, &b.Problem)
	defer solver.Close()
	for _, skip := range []int{0, 37} {
		const length = 5
		got, err := solver.Trace(t.Context(), b.Count, b.Columns, skip, length)
		if err != nil || len(got) != length {
			t.Fatalf("got %d states, want %d: %v", len(got), length, err)
		}
		for i, r := range rates {
			x := 0.3
			for cycle := range skip + length {
				want := []float64{x, math.Mod(0.75*float64(cycle), 1), math.Ldexp(1, 2*cycle)}
				for k := 0; cycle >= skip && k < len(want); k++ {
					if value := got[cycle-skip][k][i]; value != want[k] {
						t.Errorf("r = %v: state %d after %d cycles = %v, want %v", r, k, cycle, value, want[k])
					}
				}
				x = float64(r * x * (1 - x))
				x = float64(3.5 * x * (1 - x))
			}
		}
	}
}

// cancellation asks for hours of work, so an engine that ignores it times out.
func cancellation(t *testing.T, engine orbit.Engine) {
	b := NewBatch(t, "param a = 1.7\nstate x = 0.1\nx' = 1 - a*abs(x)").Vary(t, "a", centres(1.5, 1.9, 4096)...)
	b.Budget.Steps = 900_000_000
	solver := orbit.NewSolver(engine, &b.Problem)
	defer solver.Close()
	for _, delay := range []time.Duration{0, 30 * time.Millisecond} {
		for name, call := range map[string]func(context.Context) error{
			"Solve": func(ctx context.Context) error {
				_, err := solver.Solve(ctx, b.Count, b.Columns)
				return err
			},
			"Trace": func(ctx context.Context) error {
				_, err := solver.Trace(ctx, b.Count, b.Columns, b.Budget.Steps, 1)
				return err
			},
		} {
			ctx, cancel := context.WithTimeout(t.Context(), delay)
			if err := call(ctx); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s, cancelled after %v, returned %v", name, delay, err)
			}
			cancel()
		}
	}
	if got, err := solver.Trace(t.Context(), 1, [][]float64{{1.5}}, 0, 1); err != nil || got[0][0][0] != 0.1 {
		t.Errorf("after cancelling, Trace = %v, %v", got, err)
	}
}
