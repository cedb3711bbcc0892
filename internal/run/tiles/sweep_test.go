package tiles

import (
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/job"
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
