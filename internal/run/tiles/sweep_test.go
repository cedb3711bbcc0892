package tiles

import (
	"errors"
	"image"
	"io/fs"
	"math"
	"sync/atomic"
	"testing"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

// sweep returns the mean of x in each pixel, indexed by the place along the
// axis "a", which is swept, and by the line.
func sweep(t *testing.T, text string, direction string, across string, places, lines int) func(place, line int) float64 {
	t.Helper()
	m, err := model.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	j := job.Job{
		Model: m, Observe: []string{"x"}, Transient: new(100), Steps: new(16), MaxPeriod: new(2),
		X: job.Axis{Name: "a"}, Y: job.Axis{Name: across}, Width: places, Height: lines, Sweep: direction,
	}
	if !job.AlongRows(direction) {
		j.X, j.Y, j.Width, j.Height = j.Y, j.X, lines, places
	}
	plan, err := j.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	means := meansOf(t, plan, Sweep{plan}, openEngine(t))
	return func(place, line int) float64 {
		if job.AlongRows(direction) {
			return means[line*places+place]
		}
		return means[place*lines+line]
	}
}

// A relay holds x = ±b, and switches only when a passes ∓b.
func TestSweepShowsHysteresis(t *testing.T) {
	const relay = `
		param a = 0 in [-2, 2]
		param b = 1 in [0.5, 1.5]
		state x = 0
		x' = if(x + a > 0, b, -b)`
	const places, lines = 8, 400 // several bands to a call
	for _, direction := range []string{job.SweepRight, job.SweepLeft, job.SweepUp, job.SweepDown} {
		mean := sweep(t, relay, direction, "b", places, lines)
		for line := range lines {
			for place := range places {
				a, b := -2+4*(float64(place)+0.5)/places, 0.5+(float64(line)+0.5)/lines
				want := -b
				if a > b || a > -b && job.Descends(direction) {
					want = b
				}
				if got := mean(place, line); !(math.Abs(got-want) < 1e-12) {
					t.Fatalf("sweeping %s, x = %v at a = %v, b = %v; want %v", direction, got, a, b, want)
				}
			}
		}
	}
}

// The sign of x is kept, but made positive at a = 1.5, and all escapes at a = 2.5.
func TestSweepStartsAfreshAfterAnEscape(t *testing.T) {
	const memory = `
		param a = 0 in [0, 4]
		state x = 1 in [-2, 2]
		x' = if(a == 2.5, 1e9*x, if(a == 1.5, 1, sign(x)))`
	mean := sweep(t, memory, job.SweepRight, "x", 4, 2)
	for place, want := range []float64{-1, 1, math.NaN(), -1} { // the line that starts at x = -1
		if got := mean(place, 0); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("x = %v at place %d, want %v", got, place, want)
		}
	}
}

// Neither fixed point moves with a, so an orbit that has reached one is exactly on it when it begins to repel.
func TestSweepLeavesAFixedPointThatRepels(t *testing.T) {
	const head = "param a = 1 in [0, 4]\nparam b = 1 in [1, 2]\nstate x = 0.5\n"
	for update, wanted := range map[string][]float64{
		"x' = a*x/(1 + x)":               {0, 0.5, 1.5, 2.5},
		"x' = 1 + max(a*(x - 1), -0.75)": {1, 0.25, 0.25, 0.25},
	} {
		mean := sweep(t, head+update, job.SweepRight, "b", 4, 1)
		for place, want := range wanted {
			if got := mean(place, 0); !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%s: x = %v at place %d, want %v", update, got, place, want)
			}
		}
	}
}

// The mean of the counter x' = x + 1 tells how many pixels came before. So a tile
// that did not go on from the one before it would differ from an uncut line.
func TestLongLinesAreStreamedInTiles(t *testing.T) {
	m, err := model.Parse("test", []byte("param a = 0 in [0, 1]\nparam b = 0 in [0, 1]\nstate x = 0\nx' = x + 1"))
	if err != nil {
		t.Fatal(err)
	}
	const places, lines = 10, 5
	for _, direction := range []string{job.SweepRight, job.SweepLeft, job.SweepUp, job.SweepDown} {
		j := job.Job{Model: m, Observe: []string{"x"}, Transient: new(0), Steps: new(4), MaxPeriod: new(1), Width: places, Height: lines, Sweep: direction}
		whole, cut := image.Pt(places, lines), image.Pt(4, 2)
		if !job.AlongRows(direction) {
			j.Width, j.Height, whole, cut = lines, places, image.Pt(lines, places), image.Pt(2, 4)
		}
		plan, err := j.Resolve()
		if err != nil {
			t.Fatal(err)
		}
		e := openEngine(t)
		want := meansOf(t, plan, Sweep{plan}, e)
		if want[0] == want[len(want)-1] {
			t.Fatalf("sweeping %s, the ends of a line are alike: %v", direction, want)
		}
		s := &store.Store{Spec: plan.Spec(), Tiles: store.Tiling{Size: whole, Tile: cut}}
		Sweep{plan}.Layout(&s.Spec)
		worker, err := Sweep{plan}.Start(t.Context(), s, e)
		if err != nil {
			t.Fatal(err)
		}
		defer worker.Close()
		for _, tiles := range [][]int{Shard{}.Share(s.Tiles, s.Bands), {4}, {8, 0, 7}} { // all, and what a resumed run lacks
			var kept, advanced atomic.Int64
			err := Feed(t.Context(), s.Tiles, []Worker{worker}, tiles, func(tile int, columns store.Columns) error {
				r := s.Tiles.Rect(tile)
				for i, got := range columns["x_mean"].([]float64) {
					if kept.Add(1); got != want[(r.Min.Y+i/r.Dx())*whole.X+r.Min.X+i%r.Dx()] {
						t.Errorf("sweeping %s, pixel %d of tile %d is %v", direction, i, tile, got)
					}
				}
				return nil
			}, func(pixels int64) { advanced.Add(pixels) })
			if pixels := Pixels(s.Tiles, tiles); err != nil || kept.Load() != pixels || advanced.Load() != pixels {
				t.Errorf("sweeping %s: error %v, with %d and %d of %d pixels", direction, err, kept.Load(), advanced.Load(), pixels)
			}
		}
		err = Feed(t.Context(), s.Tiles, []Worker{worker}, []int{4}, func(int, store.Columns) error { return fs.ErrPermission }, func(int64) {})
		if !errors.Is(err, fs.ErrPermission) {
			t.Errorf("a failed write gives %v", err)
		}
	}
}

func TestShardsTakeWholeBandsOfSmallTiles(t *testing.T) {
	spec := store.Spec{X: store.Axis{Size: 20000}, Y: store.Axis{Size: 384}, Bands: store.RowBands}
	tiling := spec.Tiling()
	if pixels := Pixels(tiling, []int{0}); pixels > 1<<18 {
		t.Errorf("a tile has %d pixels", pixels)
	}
	for index := range 3 {
		bands := tiling.ByBand(spec.Bands, Shard{index, 3}.Share(tiling, spec.Bands))
		if len(bands) != 1 || len(bands[0]) != tiling.Across() {
			t.Errorf("shard %d has %v", index, bands)
		}
	}
}

// At a = 0.5 the state creeps from -1 to the fixed point 1, and passes 0 only after the first
// budget. At a = 1.5 it keeps its sign, and so shows whether the refined state was handed on.
func TestSweepHandsOnTheRefinedState(t *testing.T) {
	m, err := model.Parse("test", []byte("param a = 0 in [0, 2]\nstate x = -1\nx' = if(a < 1, x + 0.01*(1 - x), sign(x))"))
	if err != nil {
		t.Fatal(err)
	}
	for refine, want := range map[int]float64{0: -1, 4: 1} {
		plan, err := job.Job{Model: m, X: job.Axis{Name: "a"}, Width: 2, Height: 1, Observe: []string{"x"}, Sweep: job.SweepRight,
			Transient: new(4), Steps: new(4), MaxPeriod: new(1), Refine: &refine}.Resolve()
		if err != nil {
			t.Fatal(err)
		}
		if means := meansOf(t, plan, Sweep{plan}, openEngine(t)); means[1] != want {
			t.Errorf("%d levels: the means are %v, and the second should be %v", refine, means, want)
		}
	}
}
