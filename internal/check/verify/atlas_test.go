package verify

import (
	"context"
	"image"
	"math"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/analysis/work"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

const henon = `param a = 1.4 in [0, 1.6]
param b = 0.3 in [-0.3, 0.4]
state x = 0.1
state y = 0.1
default transient = 500, steps = 500
x' = 1 - a*x^2 + y
y' = b*x`

func parse(t *testing.T, text string) *model.Model {
	t.Helper()
	m, err := model.Parse("mine", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// impostor is an engine that computes another model than the one it is given.
type impostor struct {
	orbit.Engine
	model *model.Model
}

func (e impostor) Compile(ctx context.Context, p *orbit.Problem) (orbit.Program, error) {
	other := *p
	other.System = e.model.System()
	return e.Engine.Compile(ctx, &other)
}

func (impostor) Device() orbit.Device {
	return orbit.Device{Backend: "gpu", Name: "not in this machine"}
}

// compute stores the atlas of j, and lets alter change each tile first.
func compute(t *testing.T, j job.Job, e orbit.Engine, alter func(store.Columns)) *store.Store {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	plan, err := j.Resolve()
	must(err)
	work := work.Of(plan, engine.Request{}.Host)
	spec := plan.Spec()
	spec.Device = store.DeviceOf(e.Device(), "test")
	work.Layout(&spec)
	s, err := store.Create(t.TempDir(), spec)
	must(err)
	worker, err := work.Start(t.Context(), s, e)
	must(err)
	defer worker.Close()
	for tile := range s.Tiles.Count() {
		columns, err := worker.Tile(t.Context(), tile)
		must(err)
		if alter != nil {
			alter(columns)
		}
		must(s.WriteTile(tile, columns))
	}
	must(work.Merge(t.Context(), s, e))
	return s
}

func verifyAtlas(t *testing.T, s *store.Store, sample int64) *Report {
	t.Helper()
	r, err := Atlas(t.Context(), s, plain, Options{Sample: sample})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestFindsOneAlteredPixel(t *testing.T) {
	j := job.Job{Model: parse(t, henon), Width: 24, Height: 16}
	const at = 8*24 + 2 // inside the region of period 1
	for _, test := range []struct {
		words  string
		sample int64 // a lone class or period is a stratum, so any sample has it
		alter  func(store.Columns)
	}{
		{"period 2 against 1", 40, func(c store.Columns) { c[store.Period].([]int32)[at] = 2 }},
		{"chaotic (period 1) against periodic", 40, func(c store.Columns) { c[store.Class].([]orbit.Class)[at] = orbit.Chaotic }},
		{"lyapunov2", All, func(c store.Columns) { c[store.Lyapunov(2)].([]float64)[at] += 1e-8 }},
	} {
		// The first is compared by its bits, and the second within tolerances.
		for _, engine := range []orbit.Engine{plain, impostor{plain, j.Model}} {
			r := verifyAtlas(t, compute(t, j, engine, test.alter), test.sample)
			if r.Verdicts[Disagree] != 1 || r.Verdicts[Agree] != r.Checked-1 || r.Checked != min(test.sample, 24*16) {
				t.Fatalf("%s, %s: %+v", test.words, r.Standard, r.Verdicts)
			}
			if p := r.Worst[0]; p.X != 2 || p.Y != 8 || !strings.Contains(p.Difference, test.words) {
				t.Errorf("%s, %s: the worst pixel is %+v", test.words, r.Standard, p)
			}
		}
	}
}

func TestFindsAWrongJacobianEntry(t *testing.T) {
	skipIfShort(t)
	// The added term is exactly 0, but has the slope 0.001.
	wrong := impostor{plain, parse(t, henon+" + 0.001*(x - floor(x*2^200)/2^200)")}
	s := compute(t, job.Job{Model: parse(t, henon), Width: 8, Height: 4}, wrong, nil)
	r := verifyAtlas(t, s, All)
	if cycles := r.Cycles.Count; cycles == 0 || r.Verdicts[Disagree] < cycles {
		t.Errorf("%d of %d cycles disagree", r.Verdicts[Disagree], cycles)
	}
}

// TestAnotherRoundingAgrees stores a map written in another order, so that every
// chaotic orbit parts from the reference's.
func TestAnotherRoundingAgrees(t *testing.T) {
	skipIfShort(t)
	reordered := impostor{plain, parse(t, strings.Replace(henon, "1 - a*x^2 + y", "y - a*x*x + 1", 1))}
	for _, sweep := range []string{job.NoSweep, job.SweepLeft, job.SweepUp} {
		j := job.Job{Model: parse(t, henon), Observe: []string{"x"}, Width: 24, Height: 16, Sweep: sweep}
		r := verifyAtlas(t, compute(t, j, reordered, nil), All)
		if r.Verdicts[Disagree] > 0 || r.Verdicts[Inconclusive] > r.Checked/25 || r.Aperiodic.Largest == 0 {
			t.Errorf("sweep %q: %+v, %+v", sweep, r.Verdicts, r.Worst)
		}
	}
}

func TestSweepsAreFollowed(t *testing.T) {
	skipIfShort(t)
	// Between the folds at c = ±0.385, the fixed point depends on the way there.
	m := parse(t, "param c = 0 in [-0.6, 0.6]\nparam h = 0.2 in [0.1, 0.3]\nstate x = 0.01\nx' = x + h*(c + x - x^3)")
	j := job.Job{Model: m, Width: 20, Height: 6}
	var afresh store.Columns
	compute(t, j, plain, func(c store.Columns) { afresh = c })

	j.Sweep = job.SweepRight
	for _, engine := range []orbit.Engine{plain, impostor{plain, m}} {
		if r := verifyAtlas(t, compute(t, j, engine, nil), 40); r.Verdicts[Agree] != 40 {
			t.Errorf("%s: %+v", r.Standard, r.Worst)
		}
		unswept := compute(t, j, engine, func(c store.Columns) { c[store.Lyapunov(1)] = afresh[store.Lyapunov(1)] })
		r := verifyAtlas(t, unswept, All)
		if r.Verdicts[Disagree] < 6*6 || !strings.Contains(r.Worst[0].Command, "--start x=-") {
			t.Errorf("%s, with fresh starts: %+v, %+v", r.Standard, r.Verdicts, r.Worst)
		}
	}
}

func TestSampleCoversRareClassesAndWeighsThem(t *testing.T) {
	skipIfShort(t)
	// Of four tiles and more, all escapes but for a disc of a thousandth of the plane.
	m := parse(t, "param u = 0 in [-1, 1]\nparam v = 0 in [-1, 1]\nstate x = 0\nx' = x/2 + if(u^2 + v^2 < 0.004/pi, 1, 1e9)")
	s := compute(t, job.Job{Model: m, Width: 600, Height: 300}, plain, nil)
	pixels := &sampler{store: s}
	if err := pixels.count(t.Context()); err != nil {
		t.Fatal(err)
	}
	pixels.allot(200)
	seen, periodic, share := map[image.Point]bool{}, 0, 0.0
	plan, _ := job.FromSpec(&s.Spec)
	err := pixels.draw(t.Context(), plan, 10, func(sample []*claim) error {
		for _, p := range sample {
			seen[p.Point] = true
			if p.stored.Class() == orbit.Periodic {
				periodic, share = periodic+1, share+p.weight/float64(s.Pixels())
			}
		}
		return nil
	})
	if err != nil || len(seen) != 200 || periodic < 10 || math.Abs(share-0.001) > 1e-4 {
		t.Errorf("%d pixels, of which %d are periodic and stand for %v of the plane: %v", len(seen), periodic, share, err)
	}
}

// Forcing by a rotation makes orbits from all starts merge, bit for bit, though rounding still decides their exponent.
func TestAnotherRoundingOfAForcedOrbitAgrees(t *testing.T) {
	skipIfShort(t)
	const forced = `param a = 3.5 in [3.505, 3.515]
		param e = 0.04 in [0.042, 0.046]
		state x = 0.3
		state phase = 0 mod 1
		phase' = phase + 0.6180339887498949
		x' = a*(1 + e*cos(2*pi*phase))*`
	j := job.Job{Model: parse(t, forced+"x*(1 - x)"), Width: 12, Height: 12, Refine: new(0)}
	r := verifyAtlas(t, compute(t, j, impostor{plain, parse(t, forced+"(x - x*x)")}, nil), All)
	if r.Verdicts[Disagree] > 0 {
		t.Errorf("%+v, %+v", r.Verdicts, r.Worst)
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it computes many orbits")
	}
}

// A map with a memristor has a line of fixed points, x = 0. After a chaotic
// transient, rounding decides which of them an orbit reaches, and so its second exponent.
func TestAnotherPointOfAContinuumAgrees(t *testing.T) {
	skipIfShort(t)
	const memristor = `param mu = 0 in [-0.45, -0.4]
		param k = 1.5 in [1.3, 1.6]
		state x = 0.5, q = 0.5
		q' = q + x
		x' = `
	j := job.Job{Model: parse(t, memristor+"mu*x*(1 - x) + k*cos(q)*x"), Width: 4, Height: 16}
	reordered, scattered := impostor{plain, parse(t, memristor+"x*(mu - mu*x + k*cos(q))")}, 0
	var own []float64
	compute(t, j, plain, func(c store.Columns) { own = c[store.Lyapunov(2)].([]float64) })
	r := verifyAtlas(t, compute(t, j, reordered, func(c store.Columns) {
		for k, exponent := range c[store.Lyapunov(2)].([]float64) {
			if math.Abs(exponent-own[k]) > 1e-6 && c[store.Class].([]orbit.Class)[k] == orbit.Neutral {
				scattered++
			}
		}
	}), All)
	if scattered < 3 || r.Verdicts[Disagree] > 0 || r.Verdicts[Inconclusive] > 1 {
		t.Errorf("%d pixels reach another point: %v, %+v", scattered, r.Verdicts, r.Worst)
	}

	// The first pixel has no chaotic transient, so its exponent is held as closely as any cycle's.
	r = verifyAtlas(t, compute(t, j, reordered, func(c store.Columns) { c[store.Lyapunov(2)].([]float64)[0] += 1e-3 }), All)
	if r.Verdicts[Disagree] != 1 {
		t.Errorf("with an altered exponent: %v, %+v", r.Verdicts, r.Worst[0].Finding)
	}
}

// Beyond r = 4 chaos is a transient, which refinement outlasts.
func TestRefinedPixelsAreCheckedAtTheirBudget(t *testing.T) {
	m := parse(t, "param r = 4 in [3.999999, 4.000009]\nparam b = 0 in [0, 1]\nstate x = 0.3 in [0, 1]\ndefault transient = 300, steps = 300\nx' = r*x*(1 - x)")
	for _, starts := range []int{0, 3} {
		j, refined := job.Job{Model: m, X: job.Axis{Name: "r"}, Width: 20, Height: 1, Starts: starts}, -1
		s := compute(t, j, plain, func(c store.Columns) {
			for k, transient := range c[store.Transient].([]int32) {
				if transient > 300 && c[store.Class].([]orbit.Class)[k] == orbit.Escaped {
					refined = k
				}
			}
		})
		if r := verifyAtlas(t, s, All); refined < 0 || r.Verdicts[Agree] != 20 {
			t.Fatalf("pixel %d is refined; %v, %+v", refined, r.Verdicts, r.Worst)
		}
		for transient, words := range map[int32]string{300: "escaped against chaotic", math.MaxInt32: "transient 2147483647", -1: "transient -1"} {
			s := compute(t, j, plain, func(c store.Columns) { c[store.Transient].([]int32)[refined] = transient })
			if r := verifyAtlas(t, s, All); r.Verdicts[Disagree] != 1 || !strings.Contains(r.Worst[0].Difference, words) {
				t.Errorf("with a transient of %d: %v, %+v", transient, r.Verdicts, r.Worst)
			}
		}
	}
}
