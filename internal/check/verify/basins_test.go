package verify

import (
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Its two attractors are mirror images: cycles at a = 2.1, and chaotic at 2.5.
const mirrored = "param a = 2.5 in [2, 2.5]\nparam c = 0.5 in [0.1, 0.5]\nstate x = 0.3 in [-1.5, 1.5]\nstate y = 0.1 in [-1, 1]\nx' = a*x - x^3\ny' = c*y"

func TestFindsOneStartInTheMirrorBasin(t *testing.T) {
	skipIfShort(t)
	for _, a := range []float64{2.1, 2.5} {
		j := job.Job{Basins: true, Model: parse(t, mirrored), Set: map[string]float64{"a": a}, Width: 12, Height: 4}
		s := compute(t, j, cpu.Open(orbit.Choice{}), func(columns store.Columns) {
			labels := columns[basin.LabelArray].([]int32)
			labels[3] = 3 - labels[3]
		})
		if r := verifyAtlas(t, s, All); r.Verdicts[Disagree] != 1 || r.Verdicts[Agree] != 47 || r.Worst[0].X != 3 {
			t.Errorf("a = %v: %+v, and the worst are %+v", a, r.Verdicts, r.Worst)
		}
	}
}

func TestFindsOneWrongCountOfAttractors(t *testing.T) {
	j := job.Job{Model: parse(t, mirrored), Starts: 6, Width: 4, Height: 2}
	s := compute(t, j, cpu.Open(orbit.Choice{}), func(columns store.Columns) { columns[store.Attractors].([]int32)[1]++ })
	if r := verifyAtlas(t, s, All); r.Verdicts[Disagree] != 1 || r.Worst[0].X != 1 {
		t.Errorf("%+v, and the worst are %+v", r.Verdicts, r.Worst)
	}
}
