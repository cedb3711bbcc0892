package curves

import (
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

// onCurve is the accuracy of a continued point in its equation.
const onCurve = 1e-8

func computeAtlas(t *testing.T, builtin string, j job.Job) *store.Store {
	t.Helper()
	var err error
	if j.Model, err = model.Builtin(builtin); err != nil {
		t.Fatal(err)
	}
	plan, err := j.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	s, err := store.Create(t.TempDir(), plan.Spec())
	if err != nil {
		t.Fatal(err)
	}
	e := reference.Open(orbit.Choice{})
	defer e.Close()
	if err := tiles.Compute(t.Context(), s, tiles.Plain{Plan: plan}, []orbit.Engine{e}, []int{0}, func(int64) {}); err != nil {
		t.Fatal(err)
	}
	return s
}

// Hénon's period 3 is born on 4a = 7 + 10b + 7b². No fixed point leads to it.
func TestPixelsLeadToACurveThatIsKept(t *testing.T) {
	s := computeAtlas(t, "henon", job.Job{X: job.Axis{Name: "a", Lo: 1.74, Hi: 1.765}, Y: job.Axis{Name: "b", Lo: -0.001, Hi: 0.001}, Width: 5, Height: 2})
	if set, err := Load(s); set != nil || err != nil {
		t.Fatalf("a new atlas has the curves %v, %v", set, err)
	}
	if set, err := Find(t.Context(), s, Options{MaxPeriod: 1}); err != nil || len(set.Curves) != 0 {
		t.Fatalf("with no regions: %v, %v", set, err)
	}
	set, err := Find(t.Context(), s, Options{Regions: 1, MaxPeriod: 1})
	if err != nil || len(set.Curves) == 0 || set.Curves[0].Type != bifurcation.Fold || set.Curves[0].Period != 3 {
		t.Fatalf("with one region: %v, %v", set, err)
	}
	for _, p := range set.Curves[0].Points {
		if a, b := p[0], p[1]; !(math.Abs(4*a-7-10*b-7*b*b) < onCurve) {
			t.Fatalf("%v is not on the fold", p)
		}
	}

	paths, err := set.Save(s)
	if err != nil {
		t.Fatal(err)
	}
	if loaded, err := Load(s); err != nil || !reflect.DeepEqual(loaded, set) {
		t.Errorf("loaded %v, %v", loaded, err)
	}
	if text, err := os.ReadFile(paths[0]); err != nil || strings.Count(string(text), ",1,fold,3,true") != len(set.Curves[0].Points) {
		t.Errorf("the table is %s, %v", text, err)
	}
	if err := s.WriteDocument(document, []byte("{")); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(s); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("damaged curves give %v", err)
	}
}

func TestAPlaneOfStartsIsRefused(t *testing.T) {
	s := computeAtlas(t, "henon", job.Job{X: job.Axis{Name: "x"}, Y: job.Axis{Name: "y"}, Width: 1, Height: 1})
	if _, err := Find(t.Context(), s, Options{}); err == nil || !strings.Contains(err.Error(), "need a parameter") {
		t.Errorf("error = %v", err)
	}
}

// Cells that touch at a corner are connected, since a thin band is often drawn so.
func TestRegions(t *testing.T) {
	g := sample{columns: make([]int, 4), rows: make([]int, 3), periods: []float64{
		1, 0, 2, 2,
		0, 1, 2, 2,
		2, 0, 1, 0,
	}}
	if got, want := g.regions(), [][]int{{2, 3, 6, 7}, {0, 5, 10}, {8}}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("regions %v, want %v", got, want)
	}
}
