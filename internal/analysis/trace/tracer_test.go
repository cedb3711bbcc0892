package trace

import (
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/model"
)

func tracerOf(t *testing.T, text string, inputs ...syntax.Var) Tracer {
	t.Helper()
	m, err := model.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	tracer := New(cpu.Open(orbit.Choice{}), orbit.Problem{System: m.System(), Inputs: inputs, MaxPeriod: 1})
	t.Cleanup(tracer.Close)
	return tracer
}

func TestFollowJoinsItsPieces(t *testing.T) {
	// An iterate is two steps, and adds a.
	tracer := tracerOf(t, "param a = 1; state x = 5; clock t mod 2; x' = x + a*t", syntax.Var{})
	const skip, length = 7, 20_000
	n := skip
	err := tracer.Follow(t.Context(), tracer.Start(map[syntax.Var]float64{{}: 3}), skip, length, func(x []float64) bool {
		if x[0] != float64(5+3*n) {
			t.Fatalf("iterate %d is %v", n, x)
		}
		n++
		return true
	})
	if err != nil || n != skip+length {
		t.Errorf("%d points, %v; want %d", n-skip, err, length)
	}
}

func TestFollowEndsAtNaN(t *testing.T) {
	tracer := tracerOf(t, "state x = 4; x' = sqrt(x) - 1") // 4, 1, 0, -1, NaN
	points := 0
	if err := tracer.Follow(t.Context(), tracer.Start(nil), 0, 20_000, func([]float64) bool { points++; return true }); err != nil || points != 4 {
		t.Errorf("%d points, %v; want 4", points, err)
	}
}

func TestSamplesAscendAndDropLostOrbits(t *testing.T) {
	tracer := tracerOf(t, "state x = 0; x' = if(x < 0, 1e30*x, x + 1)")
	samples, err := tracer.Sample(t.Context(), [][]float64{{0}, {-1}}, Sampling{Bursts: 3, Steps: 32, Sparseness: 4, Gap: 10})
	if err != nil || len(samples[0]) != 24 || samples[1] != nil {
		t.Fatalf("samples %v, %v", samples, err)
	}
	if times := Row(samples[0], 0); !slices.IsSorted(times) || len(slices.Compact(times)) != 24 {
		t.Errorf("the times %v do not ascend", times)
	}
	if moved, err := tracer.Advance(t.Context(), [][]float64{{2}, {-1}}, 40); err != nil || moved[0][0] != 42 || moved[1] != nil {
		t.Errorf("advanced to %v, %v", moved, err)
	}
}
