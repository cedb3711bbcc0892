//go:build cgo && !darwin

package gpu

import (
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/compile/kernel"
	"github.com/dynatlas/dynatlas/internal/engine/enginetest"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/model"
)

// demoPlane is the plane of the README's first atlas, at the default budget.
func demoPlane(t *testing.T, width, height int) *enginetest.Batch {
	t.Helper()
	m, err := model.Load("sir_treatment")
	if err != nil {
		t.Fatal(err)
	}
	b := enginetest.NewPlane(t, m.Text(), width, height)
	b.Budget = orbit.Budget{Transient: 2000, Steps: 2000}
	return b
}

func prepared(t *testing.T, e orbit.Engine, p *orbit.Problem) *orbit.Solver {
	t.Helper()
	s := orbit.NewSolver(e, p)
	t.Cleanup(s.Close)
	if err := s.Prepare(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s
}

func usageOf(e *engine, work func()) orbit.Usage {
	before := e.Usage()
	work()
	return e.Usage().Since(before)
}

func TestAPassWaitsAtMostTwice(t *testing.T) {
	e := openForLong(t)
	e.speed = 1e9 // for the smallest batch, which the plane fills, and for several slices to a stage
	b := demoPlane(t, 128, e.appetite()/128)
	s, want := prepared(t, e, &b.Problem), b.Solve(t, cpu.Open(orbit.Choice{}))
	solve := func(s *orbit.Solver, count int, inputs [][]float64) (r *orbit.Results, used orbit.Usage) {
		used = usageOf(e, func() {
			var err error
			if r, err = s.Solve(t.Context(), count, inputs); err != nil {
				t.Fatal(err)
			}
		})
		return r, used
	}
	got, used := solve(s, b.Count, b.Columns)
	t.Logf("%+v", used)
	enginetest.SameBits(t, got, want)
	if used.Waits > 2 || got.Steps != want.Steps {
		t.Errorf("%d waits and %d steps; want at most 2, and the CPU's %d", used.Waits, got.Steps, want.Steps)
	}

	// Even the longest budget queues little for orbits that escape at once. It has millions of rounds.
	const fewDispatches = 1000
	longest := s.Within(orbit.Budget{Transient: orbit.MaxSteps, Steps: orbit.MaxSteps})
	got, used = solve(longest, 1, [][]float64{{1e30}, {1e30}})
	t.Logf("%+v", used)
	if got.Class[0] != orbit.Escaped || used.Waits > 2 || used.Dispatches > fewDispatches {
		t.Errorf("an orbit is %v after %+v", got.Class[0], used)
	}
}

func TestSizesBoundTheListsByTheOrbitsThatMove(t *testing.T) {
	var s sizes
	s.know(0, 10)
	s.know(3, 1000)
	for range 5 {
		s.spread(0, []kernel.List{1, 1, 3})
		s.know(0, 0)
		s.spread(1, []kernel.List{0, kernel.Nowhere})
		s.know(1, 0)
	}
	if s.most[0] != 10 || s.most[3] != 1010 || s.exact[0] || !s.exact[1] {
		t.Errorf("got %+v", s)
	}
}
