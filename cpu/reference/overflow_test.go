package reference

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/dynatlas/dynatlas/internal/engine/enginetest"
)

func TestSlopesWhereAPartOverflows(t *testing.T) {
	var cases []struct {
		Formula string
		Slopes  [][2]*float64 // x, and the slope by mpmath; null for NaN
	}
	text, err := os.ReadFile("../../internal/compile/ir/testdata/overflow.json")
	if err == nil {
		err = json.Unmarshal(text, &cases)
	}
	if err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for _, test := range cases {
		m := NewMap(enginetest.NewBatch(t, "state x = 0, y = 0\ny' = y\nx' = "+test.Formula).System, nil)
		for _, row := range test.Slopes {
			next, jacobian := m.Step([]float64{*row[0], 1}, 0)
			got, want := jacobian.At(0, 0), math.NaN()
			if row[1] != nil {
				want = *row[1]
			}
			// Rounding in exponents of 1000 leaves 1e-12 of the slope or the value. What has overflowed is flat.
			allowed := 1e-11 * (math.Abs(want) + math.Abs(next[0]))
			if next[0] == 0 || math.Abs(want) < 1e-150 {
				allowed += 1e-99
			}
			if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > allowed || *row[0] != 0 && math.IsNaN(jacobian.At(0, 1)) {
				t.Errorf("%s at %v has the slopes %v and %v, want %v by x", test.Formula, *row[0], got, jacobian.At(0, 1), want)
			}
		}
	}
}
