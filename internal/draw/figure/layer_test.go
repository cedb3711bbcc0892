package figure

import (
	"image/color"
	"slices"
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

func TestKaplanYorkeDimension(t *testing.T) {
	for _, test := range []struct {
		class         orbit.Class
		first, second float64
		want          float64
	}{
		{orbit.Chaotic, 0.5, -2, 1.25},
		{orbit.Chaotic, 0.5, -0.25, 2},
		{orbit.Periodic, 1e-12, -1, 0}, // noise must not decide
		{orbit.Quasiperiodic, -1e-6, -1, 1},
		{orbit.Quasiperiodic, 1e-6, -1e-6, 2},
	} {
		b := &Block{Class: []orbit.Class{test.class}, Values: map[string][]float64{"lyapunov1": {test.first}, "lyapunov2": {test.second}}}
		if got := kaplanYorke(&store.Spec{Steps: 1000, Arrays: store.OrbitArrays(2, nil)}, b, make([]float64, 1))[0]; got != test.want {
			t.Errorf("%+v: the dimension is %v", test, got)
		}
	}
}

func TestReducingInventsNoCode(t *testing.T) {
	const a, b, c = FirstValue + 1, FirstValue + 3, FirstValue + 9
	for scale, want := range map[*Range][]uint16{nil: {a, 0}, {0, 1}: {b, 0}} { // the commonest, or the median
		r := newReducer(&Layer{Palette: make([]color.RGBA, c+1), Scale: scale}, 10, 1, 2, 1)
		r.Add([]uint16{a, a, b, c, c, 0, 0, 0, a, c})
		if !slices.Equal(r.Codes, want) || r.Counts[a] != 3 {
			t.Errorf("with the scale %v the codes are %v, want %v; %d pixels are counted, want 3", scale, r.Codes, want, r.Counts[a])
		}
	}
}

func TestOutliersDoNotStretchTheScale(t *testing.T) {
	b := &Block{Values: map[string][]float64{}}
	for i := range 1001 {
		b.Class, b.Values["x_mean"] = append(b.Class, orbit.Chaotic), append(b.Values["x_mean"], float64(i)/1000)
	}
	b.Values["x_mean"][0], b.Values["x_mean"][1000] = -1e9, 1e9
	sample := func(_ []string, visit func(*Block)) error { visit(b); return nil }
	got, err := NewLayer(&store.Spec{Arrays: store.OrbitArrays(1, []string{"x"})}, "x_mean", nil, sample)
	if err != nil || *got.Scale != (Range{0, 1}) {
		t.Errorf("the layer is %+v, %v; want the range 0:1", got, err)
	}
}
