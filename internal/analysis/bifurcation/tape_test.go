package bifurcation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/engine/enginetest"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// onRandomModels calls check at some points of each model, with a and b as free axes.
func onRandomModels(t *testing.T, check func(t *testing.T, f *family, u []float64, random *rand.Rand)) {
	for seed := range uint64(24) {
		states := []int{1, 2, 3, 5, 16}[seed%5]
		t.Run(fmt.Sprintf("seed %d, %d states", seed, states), func(t *testing.T) {
			if seed >= 5 {
				slow(t)
			}
			s := load(t, enginetest.RandomModel(seed, states), nil)
			f := newFamily(t.Context(), s.Map, s.axis(t, "a=0:1"), s.axis(t, "b=0:0.1"))
			random := rand.New(rand.NewPCG(seed, 1))
			for range 4 {
				check(t, f, f.inBox(randomVector(random, states+2, 0.05, 0.95)), random)
			}
		})
	}
}

func randomVector(random *rand.Rand, length int, lo, hi float64) []float64 {
	v := make([]float64, length)
	for i := range v {
		v[i] = lo + (hi-lo)*random.Float64()
	}
	return v
}

// agree compares relatively to the larger of 1 and the size of want.
func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !(largest(moved(got, -1, want)) <= tolerance*max(1, largest(want))) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestTapeMatchesTheReference(t *testing.T) {
	const tolerance = 1e-12 // each rounds differently, in up to three steps with slopes up to 6
	onRandomModels(t, func(t *testing.T, f *family, u []float64, _ *rand.Rand) {
		x := f.load(u)
		m := reference.NewMap(f.source.System, map[syntax.Var]float64{f.axes[0].Var: f.axisValues[0], f.axes[1].Var: f.axisValues[1]})
		product := mat.DenseCopyOf(mat.NewDiagDense(f.states, slices.Clone(f.scale)))
		for clock := range f.forcing {
			next, jacobian := m.Step(x, clock)
			x = next
			product.Mul(jacobian, mat.DenseCopyOf(product))
		}
		im := f.iterate(u, 1, nil)
		agree(t, "gap", im.gap, f.difference(f.fromUnits(x), u[:f.states]), tolerance)
		for i := range f.states {
			agree(t, fmt.Sprint("row ", i), im.jacobian.row(i)[:f.states], times(1/f.scale[i], product.RawRowView(i)), tolerance)
		}
	})
}

// The reference has no derivatives by parameters, nor higher ones. The
// differences keep to one smooth piece of the map, whose itinerary is imposed.
func TestTapeMatchesDifferences(t *testing.T) {
	onRandomModels(t, func(t *testing.T, f *family, u []float64, random *rand.Rand) {
		p, q, r := randomVector(random, len(u), -1, 1), randomVector(random, len(u), -1, 1), randomVector(random, len(u), -1, 1)
		path := f.iterate(u, 1, nil).natural
		along := func(direction []float64, g func([]float64) []float64) func([]float64) []float64 {
			const h = 1e-6
			return func(u []float64) []float64 {
				return times(0.5/h, moved(g(moved(u, h, direction)), -1, g(moved(u, -h, direction))))
			}
		}
		value := func(u []float64) []float64 { return moved(f.iterate(u, 1, path).gap, 1, u[:f.states]) }
		first := func(u []float64) (slopes []float64) {
			jacobian := f.iterate(u, 1, path).jacobian
			for i := range f.states {
				slopes = append(slopes, floats.Dot(jacobian.row(i), p))
			}
			return slopes
		}
		exact := func(u []float64) forms { return f.forms(u, 1, path, complexes(p), complexes(q), complexes(r)) }
		second := func(u []float64) []float64 { return reals(exact(u).pq) }
		// A central difference errs by h² times a derivative two orders higher, which grows with each step.
		tolerance := math.Pow(10, float64(f.forcing-8))
		agree(t, "first derivative", first(u), along(p, value)(u), tolerance)
		agree(t, "second derivative", second(u), along(q, first)(u), tolerance)
		agree(t, "third derivative", reals(exact(u).pqr), along(r, second)(u), tolerance)
	})
}
