package report

import (
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

func TestSummaryText(t *testing.T) {
	survey := &store.Survey{Periods: map[int]int64{0: 1, 2: 2, 10: 2}}
	survey.Classes[orbit.Periodic], survey.Classes[orbit.Escaped] = 5, 15
	s := Summary{
		Directory: "out", Model: "m", Size: [2]int{20, 1}, X: store.Axis{Name: "a", Lo: 1, Hi: 10, Log: true}, Sweep: "left",
		Transient: 10, Steps: 20, StepUnit: "steps", MaxPeriod: 16, Precision: 64, Start: []store.Value{{Name: "x", Text: "1"}},
		Devices:  []store.Device{{Backend: "cpu", Name: "chip", Build: "1"}, {Backend: "cpu", Name: "chip", Build: "2"}},
		Contents: ContentsOf(survey), Computed: &Computed{},
	}
	s.Coexistence = &Coexistence{AttractorCounts: map[int]int64{1: 18, 3: 2}, CoexistenceShare: 0.1}
	want := `Result       out
Model        m
Plane        a from 1 to 10 (logarithmic), 20x1 pixels, swept left
Start        x = 1
Budget       10 transient and 20 measured steps, periods up to 16, fp64
Device       cpu (chip)
Classes      escaped 75.0%, periodic 25.0%
Periods      2 (10.0%), 10 (10.0%), longer (5.0%)
Coexistence  in 10.0% of the pixels, of up to 3 attractors
Computed     nothing, as no tile was left for this run
`
	if got := s.String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
