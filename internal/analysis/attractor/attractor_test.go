package attractor

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// survey returns the catalogue of a model of one state, from starts across [-1.5, 1.5].
func survey(t *testing.T, text string) (*Catalogue, *job.Plan) {
	plan := must(job.Job{Basins: true, Model: must(model.Parse("test", []byte("state x = 0.3 in [-1.5, 1.5]\n"+text)))}.Resolve())
	var starts [][]float64
	for k := range 32 {
		starts = append(starts, []float64{0.09 * (float64(k) - 15.5)})
	}
	return must(Survey(t.Context(), cpu.Open(orbit.Choice{}), plan.Problem(), starts)), plan
}

func TestSurvey(t *testing.T) {
	// The cubic map has the fixed points ±√(a - 1), which flip at a = 2. Its two
	// chaotic attractors merge at a = 3√3/2.
	for text, want := range map[string][]string{
		"x' = 1.5*x - x^3":  {"period 1", "period 1"},
		"x' = 2.1*x - x^3":  {"period 2", "period 2"},
		"x' = 2.5*x - x^3":  {"chaotic", "chaotic"},
		"x' = 2.65*x - x^3": {"chaotic"},
		"x' = -x":           nil,
	} {
		c, _ := survey(t, text)
		var kinds []string
		for _, a := range c.Attractors {
			if kinds = append(kinds, a.Kind()); a.Period == 1 && math.Abs(math.Abs(a.Points[0][0])-math.Sqrt(0.5)) > 1e-12 {
				t.Errorf("%s has the fixed point %v", text, a.Points)
			}
		}
		if !slices.Equal(kinds, want) || c.Continuum != (want == nil) {
			t.Errorf("%s: %q, continuum %v; want %q", text, kinds, c.Continuum, want)
		}
	}
}

func TestACatalogueIsStoredAndSealed(t *testing.T) {
	c, plan := survey(t, "x' = sign(x)") // its exponents are -∞, which JSON lacks
	s := must(store.Create(t.TempDir(), plan.Spec()))
	if _, err := ReadCatalogue(s); !IsLost(err) {
		t.Errorf("with no catalogue: %v", err)
	}
	if err := errors.Join(WriteCatalogue(s, c), WriteFinds(s, 0, c.Finds)); err != nil {
		t.Fatal(err)
	}
	if got := must(ReadCatalogue(s)); len(got.Attractors) != 2 || !reflect.DeepEqual(got, c) {
		t.Errorf("read %+v, wrote %+v", got, c)
	}
	altered := bytes.Replace(must(s.ReadDocument(findsDocument(0))), []byte("[[-1]]"), []byte("[[-2]]"), 1)
	if err := s.WriteDocument(findsDocument(0), altered); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadFinds(s, 0); !IsLost(err) {
		t.Errorf("with an altered point: %v", err)
	}
}

func TestASetKeepsEachAttractorOnce(t *testing.T) {
	set := (&Catalogue{Space: Space{Scale: []float64{1}, Period: []float64{1}}}).Known()
	cycle := func(angles ...float64) *Attractor {
		return &Attractor{Class: periodic, Period: len(angles), Lyapunov: []Float{-1}, Points: trace.Columns([][]float64{angles})}
	}
	random := trace.NewRandom()
	arc := func(from, length float64) *Attractor {
		a := &Attractor{Class: Class(orbit.Chaotic), Lyapunov: []Float{1}, Points: trace.NewPoints(1000, 1)}
		for _, x := range a.Points {
			x[0] = math.Mod(from+length*random.Float64(), 1)
		}
		return a
	}
	for _, step := range []struct {
		name  string
		added *Attractor
		want  int
	}{
		{"a cycle", cycle(0, 0.3, 0.6), 0},
		{"in another phase, across the seam", cycle(0.3, 0.6, 1-1e-12), 0},
		{"backwards", cycle(0, 0.6, 0.3), 1},
		{"one point moved", cycle(0, 0.3, 0.6+1e-6), 2},
		{"an arc across the seam", arc(0.9, 0.2), 3},
		{"other points of it", arc(0.9, 0.2), 3},
		{"another arc", arc(0.15, 0.2), 4},
		{"an arc that half overlaps", arc(0.26, 0.2), None},
	} {
		if got := set.Add(step.added); got != step.want {
			t.Errorf("%s is member %d, want %d", step.name, got, step.want)
		}
	}
	if ranked, ids := set.Rank([]int64{1, 0, 5, 3, 0}); len(ranked) != 3 || !slices.Equal(ids, []int32{3, 0, 1, 2, 0}) {
		t.Errorf("%d attractors with the ids %v", len(ranked), ids)
	}
}

func TestTreeFindsTheNearestPoints(t *testing.T) {
	random := trace.NewRandom()
	for _, dimensions := range []int{1, 2, 7} {
		points := trace.NewPoints(300, dimensions)
		for _, x := range points {
			for i := range x {
				x[i] = float64(random.IntN(50)) // with ties
			}
		}
		tree := newTree(points[20:])
		for _, query := range points[:20] {
			var want []float64
			for _, x := range tree.points {
				want = append(want, floats.Distance(x, query, math.Inf(1)))
			}
			slices.Sort(want)
			found := make([]neighbour, 5)
			tree.nearest(query, found)
			for k, n := range found {
				if n.distance != want[k] {
					t.Fatalf("the neighbours of %v are %v, want distances %v", query, found, want[:5])
				}
			}
		}
	}
}
