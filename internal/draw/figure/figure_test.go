package figure

import (
	"image/color"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

func TestEveryPeriodAndClassHasItsOwnColour(t *testing.T) {
	seen := map[color.RGBA]bool{}
	for period := 1; period <= 64; period++ {
		seen[PeriodColour(period)] = true
	}
	for class := range orbit.Class(orbit.ClassCount) {
		seen[ClassColour(class)] = true
	}
	if len(seen) != 64+orbit.ClassCount {
		t.Errorf("%d colours, want %d", len(seen), 64+orbit.ClassCount)
	}
}

func TestExponentsDivergeAtZeroOnAnUnevenRange(t *testing.T) {
	spec := &store.Spec{Arrays: store.OrbitArrays(1, nil)}
	layer, err := NewLayer(spec, LyapunovLayer, &Range{Lo: -3, Hi: 0.2}, NoSample)
	if err != nil {
		t.Fatal(err)
	}
	exponents := []float64{-0.3, 0, 0.03}
	block := Block{X: exponents, Y: []float64{0}, Class: []orbit.Class{orbit.Periodic, orbit.Quasiperiodic, orbit.Chaotic},
		Values: map[string][]float64{store.Lyapunov(1): exponents}}
	codes := make([]uint16, len(exponents))
	layer.Paint(&block, codes)
	negative, zero, positive := layer.Palette[codes[0]], layer.Palette[codes[1]], layer.Palette[codes[2]]
	if negative.B <= negative.R || positive.R <= positive.B || min(zero.R, zero.G, zero.B) < 220 {
		t.Errorf("the colours are %v, %v and %v, want bluish, white and reddish", negative, zero, positive)
	}
}
