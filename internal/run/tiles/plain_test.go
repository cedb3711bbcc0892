package tiles

import (
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

func openEngine(t *testing.T) orbit.Engine {
	t.Helper()
	e, err := engine.Open(engine.Request{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	return e
}

// meansOf computes a whole plan, and returns the mean of x in each pixel.
func meansOf(t *testing.T, plan *job.Plan, work Work, e orbit.Engine) []float64 {
	t.Helper()
	spec := plan.Spec()
	work.Layout(&spec)
	s, err := store.Create(t.TempDir(), spec)
	if err != nil {
		t.Fatal(err)
	}
	if err := Compute(t.Context(), s, work, []orbit.Engine{e}, Shard{}.Tiles(s.Tiles.Count()), func(int64) {}); err != nil {
		t.Fatal(err)
	}
	means, err := store.Read[float64](s, "x_mean", s.Tiles.Bounds())
	if err != nil {
		t.Fatal(err)
	}
	return means
}

// hungry is an engine that asks for many tiles at once, as a large GPU does.
type hungry struct{ orbit.Engine }

func (e hungry) Device() orbit.Device { return orbit.Device{Batch: 1 << 22} }

func TestGroupedTilesKeepTheirPlaces(t *testing.T) {
	m, err := model.Parse("test", []byte("param a = 0 in [0, 0.5]\nparam b = 1 in [1, 2]\nstate x = 0\nx' = a*x + b"))
	if err != nil {
		t.Fatal(err)
	}
	const width, height = 600, 300 // of four shapes
	plan, err := job.Job{Model: m, Observe: []string{"x"}, Width: width, Height: height}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	means := meansOf(t, plan, Plain{plan}, hungry{openEngine(t)})
	for i, got := range means {
		a, b := 0.5*(float64(i%width)+0.5)/width, 1+(float64(i/width)+0.5)/height
		if want := b / (1 - a); !(math.Abs(got-want) < 1e-9) {
			t.Fatalf("at a = %v, b = %v, the fixed point is %v, want %v", a, b, got, want)
		}
	}
}
