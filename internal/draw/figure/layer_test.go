package figure

import (
	"image/color"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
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
		{orbit.StrangeNonchaotic, 0, -0.1, 1},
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
		// Two cells of 5 by 2 pixels, whose rows come in different strips.
		r := newReducer(&Layer{Palette: make([]color.RGBA, c+1), Scale: scale}, 10, 2, 2, 1, 0, 2)
		var got []uint16
		for _, row := range [][]uint16{{a, a, a, a, b, 0, 0, 0, 0, 0}, {b, c, c, c, c, 0, a, a, c, c}} {
			r.Add([][]uint16{row}, func(_ int, codes []uint16) { got = append(got, codes...) })
		}
		if !slices.Equal(got, want) || r.Counts[a] != 6 {
			t.Errorf("with the scale %v the codes are %v, want %v; %d pixels are counted, want 6", scale, got, want, r.Counts[a])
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

func TestEveryClassIsInTheLegendInAColourOfItsOwn(t *testing.T) {
	for _, name := range []string{store.Period, store.Class, LyapunovLayer, KaplanYorkeLayer} {
		layer := must(NewLayer(&store.Spec{Arrays: store.OrbitArrays(2, nil), MaxPeriod: 4}, name, nil, NoSample))
		counts, colours := make([]int64, len(layer.Palette)), map[color.Color]string{}
		for class := range orbit.ClassCount {
			counts[class] = 1
		}
		for _, entry := range layer.Key(counts).Legend {
			colours[entry.Colour] = entry.Label
		}
		if len(colours) != orbit.ClassCount || colours[ClassColour(orbit.StrangeNonchaotic)] != "strange_nonchaotic" || len(layer.Palette) > 256 {
			t.Errorf("%s has %d codes, and the legend %v", name, len(layer.Palette), colours)
		}
	}
}

// driven has the exponents 0, of its angle, and log |a|.
const driven = "param a = 0.5 in [0, 1]\nparam b = 0.1 in [0, 1]\nstate x = 0\nstate th = 0 mod 1\nx' = a*x + b*cos(2*pi*th)\nth' = th + sqrt(2)"

func TestTheExponentLeavesOutTheZeroOfADrive(t *testing.T) {
	spec := must(familyOf(driven).Job.Resolve()).Spec()
	block := &Block{Class: make([]orbit.Class, 2), Values: map[string][]float64{"lyapunov1": {0, 0.25}, "lyapunov2": {-0.5, 0}}}
	for _, test := range []struct {
		layer  string
		method int
		want   []float64
	}{
		{LyapunovLayer, orbit.MethodVersion, []float64{-0.5, 0.25}},
		{"lyapunov1", orbit.MethodVersion, []float64{0, 0.25}},
		{LyapunovLayer, 1, []float64{0, 0.25}},
	} {
		spec.MethodVersion = test.method
		if got := must(newQuantity(&spec, test.layer)).values(block); !slices.Equal(got, test.want) {
			t.Errorf("%s of method %d is %v, want %v", test.layer, test.method, got, test.want)
		}
	}

	d := new(diagram.Diagram)
	d.Family, d.Axis = familyOf(driven), store.Axis{Hi: 1, Size: 2}
	d.Passes = []diagram.Pass{{Columns: []diagram.Column{{Lyapunov: []float64{0, -0.5}}, {Lyapunov: []float64{0.25, 0}}}}}
	if panel, _ := (orbitDiagram{d}).exponentsPanel(); len(panel.Lines) != 2 || !slices.Equal(panel.Lines[1].Y, []float64{-0.5, 0.25}) {
		t.Errorf("beside its line at 0, a diagram has %+v", panel.Lines[1:])
	}
}
