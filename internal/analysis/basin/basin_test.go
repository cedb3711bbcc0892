package basin

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openCPU(t *testing.T) orbit.Engine {
	e := cpu.Open(orbit.Choice{})
	t.Cleanup(e.Close)
	return e
}

// modelOf takes the name of a built-in, or a model's text.
func modelOf(text string) *model.Model {
	if m, err := model.Builtin(text); err == nil {
		return m
	}
	return must(model.Parse("test", []byte(text)))
}

// basinsJob returns the job of a model's default window.
func basinsJob(text string, size int) job.Job {
	j := job.Job{Basins: true, Model: modelOf(text), Width: size, Height: size}
	if len(j.Model.States()) == 1 {
		j.Width, j.Height = size*size, 1
	}
	return j
}

func newStore(t *testing.T, work Work) *store.Store {
	spec := work.Plan.Spec()
	work.Layout(&spec)
	return must(store.Create(t.TempDir(), spec))
}

func computeTiles(t *testing.T, s *store.Store, work Work, e orbit.Engine, which []int) {
	t.Helper()
	check(t, tiles.Compute(t.Context(), s, work, []orbit.Engine{e}, which, func(int64) {}))
}

// finished returns the store of j and its summary.
func finished(t *testing.T, j job.Job, e orbit.Engine) (*store.Store, *Summary) {
	t.Helper()
	work := Work{Plan: must(j.Resolve()), Host: func(device orbit.Engine) orbit.Engine { return device }}
	s := newStore(t, work)
	computeTiles(t, s, work, e, trace.Indexes(s.Tiles.Count()))
	check(t, work.Merge(t.Context(), s, e))
	return s, must(ReadSummary(s))
}

func kinds(summary *Summary) (all []string) {
	for _, a := range summary.Attractors {
		all = append(all, a.Kind())
	}
	return all
}

func TestKnownBasins(t *testing.T) {
	var cases []struct {
		Name, Model, X, Y           string
		Set                         map[string]float64
		Size, Transient, Steps, Box int
		Attractors                  []struct {
			Class  string
			Period int
			Share  float64
		}
		Tolerance       float64
		EscapeShare     float64 `json:"escape_share"`
		BasinEntropy    float64 `json:"basin_entropy"`
		BoundaryEntropy float64 `json:"boundary_entropy"`
	}
	check(t, json.Unmarshal(must(os.ReadFile("testdata/basins.json")), &cases))
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			j := basinsJob(c.Model, c.Size)
			j.X, j.Y, j.Box = must(job.ParseAxis(c.X)), must(job.ParseAxis(c.Y)), c.Box
			j.Set, j.Transient, j.Steps = c.Set, &c.Transient, &c.Steps
			_, got := finished(t, j, openCPU(t))
			near := func(what string, got, want float64) {
				if !scalar.EqualWithinAbs(got, want, c.Tolerance) {
					t.Errorf("%s = %v, want %v ± %v", what, got, want, c.Tolerance)
				}
			}
			if len(got.Attractors) != len(c.Attractors) {
				t.Fatalf("attractors %q, want %v", kinds(got), c.Attractors)
			}
			for k, want := range c.Attractors {
				a := got.Attractors[k]
				if a.Class.String() != want.Class || a.Period != want.Period {
					t.Errorf("attractor %d is %s, want %v", a.ID, a.Kind(), want)
				}
				near("share", a.Share, want.Share)
			}
			near("escape share", got.EscapeShare, c.EscapeShare)
			if got.UnresolvedShare > 1e-4 {
				t.Errorf("%v of the pixels are unresolved", got.UnresolvedShare)
			}
			if c.Box > 0 {
				near("basin entropy", float64(got.BasinEntropy), c.BasinEntropy)
				near("boundary entropy", float64(got.BoundaryEntropy), c.BoundaryEntropy)
			}
		})
	}
}

// Grebogi et al. give α ≈ 0.2 for their map.
func TestUncertaintyOfAFractalBoundary(t *testing.T) {
	_, got := finished(t, basinsJob(`
state theta = 0.2 mod 2*pi
state x = 0 in [-0.5, 0.5]
theta' = theta + 1.32*sin(2*theta) - 0.9*sin(4*theta) - x*sin(theta)
x' = -0.3*cos(theta)`, 512), openCPU(t))
	if alpha := float64(got.UncertaintyExponent); !(math.Abs(alpha-0.2) <= 0.05) || got.BoundaryDimension != 2-got.UncertaintyExponent {
		t.Errorf("uncertainty exponent %v and dimension %v, want 0.2 and 1.8", alpha, got.BoundaryDimension)
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it computes many orbits")
	}
}
