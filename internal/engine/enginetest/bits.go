package enginetest

import (
	"fmt"
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// SameBits fails t unless got and want hold the same bits for every orbit.
// Steps, which is a cost and no result, may differ.
func SameBits(t testing.TB, got, want *orbit.Results) {
	t.Helper()
	if len(got.Class) != len(want.Class) {
		t.Fatalf("got %d orbits, want %d", len(got.Class), len(want.Class))
	}
	const shown = 5
	differing := 0
	for i := range want.Class {
		if text := difference(got, i, want, i); text != "" {
			if differing++; differing <= shown {
				t.Errorf("orbit %d: %s", i, text)
			}
		}
	}
	if differing > shown {
		t.Errorf("%d of %d orbits differ", differing, len(want.Class))
	}
}

// difference describes the first way in which orbit i of got differs from orbit j of want.
func difference(got *orbit.Results, i int, want *orbit.Results, j int) string {
	if got.Class[i] != want.Class[j] || got.Period[i] != want.Period[j] {
		return fmt.Sprintf("%v with period %d, want %v with period %d", got.Class[i], got.Period[i], want.Class[j], want.Period[j])
	}
	names, wanted := floatColumns(want)
	_, columns := floatColumns(got)
	if len(columns) != len(wanted) {
		return fmt.Sprintf("%d columns, want %d", len(columns), len(wanted))
	}
	for k, name := range names {
		if a, b := columns[k][i], wanted[k][j]; math.Float64bits(a) != math.Float64bits(b) {
			return fmt.Sprintf("%v: %s = %v (%#x), want %v (%#x)", want.Class[j], name, a, math.Float64bits(a), b, math.Float64bits(b))
		}
	}
	return ""
}

func floatColumns(r *orbit.Results) (names []string, columns [][]float64) {
	add := func(name string, k int, column []float64) {
		names, columns = append(names, fmt.Sprint(name, " ", k+1)), append(columns, column)
	}
	for k, column := range r.Lyapunov {
		add("exponent", k, column)
	}
	for k, column := range r.State {
		add("state", k, column)
	}
	for k, summary := range r.Observed {
		add("minimum", k, summary.Min)
		add("mean", k, summary.Mean)
		add("maximum", k, summary.Max)
		add("peaks", k, summary.Peaks)
	}
	return names, columns
}
