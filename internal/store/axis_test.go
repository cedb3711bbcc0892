package store

import (
	"math"
	"testing"
)

func TestPixelsLieAtTheirCentres(t *testing.T) {
	for _, test := range []struct {
		axis Axis
		want []float64
		tol  float64 // relative
	}{
		{Axis{Lo: -1, Hi: 3, Size: 4}, []float64{-0.5, 0.5, 1.5, 2.5}, 0},
		{Axis{Lo: 1, Hi: 1e6, Size: 3, Log: true}, []float64{10, 1e3, 1e5}, 1e-14},         // some 50 rounded square roots
		{Axis{Lo: 1e-300, Hi: 1e300, Size: 2, Log: true}, []float64{1e-150, 1e150}, 1e-14}, // Hi/Lo overflows
	} {
		for i, got := range test.axis.Values(0, test.axis.Size) {
			if !(math.Abs(got-test.want[i]) <= test.tol*math.Abs(test.want[i])) {
				t.Errorf("%+v: pixel %d is at %v, want %v", test.axis, i, got, test.want[i])
			}
			if centre := (float64(i) + 0.5) / float64(test.axis.Size); !(math.Abs(test.axis.Fraction(got)-centre) < 1e-14) {
				t.Errorf("%+v: %v is at the fraction %v, want %v", test.axis, got, test.axis.Fraction(got), centre)
			}
		}
		if lo, hi := test.axis.At(0), test.axis.At(1); lo != test.axis.Lo || hi != test.axis.Hi {
			t.Errorf("%+v runs from %v to %v", test.axis, lo, hi)
		}
	}
}
