package basin

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Assigner labels starts with their attractors. It is safe for concurrent use.
type Assigner struct {
	window    Window
	catalogue *attractor.Catalogue
	known     *attractor.Set
	timed     bool

	host    *attractor.Host
	catcher *orbit.Solver // nil if there are no traps
	device  *orbit.Solver // the whole method, for what the traps let through
}

// Tile holds the results of some starts.
type Tile struct {
	// Results gives an orbit with a Label the class, period and exponents of its attractor.
	Results *orbit.Results

	// Label is 0 for no attractor. From 1 it counts the attractors of the
	// catalogue, and then those of Finds.
	Label []int32
	Finds attractor.Finds

	// Arrival is the step at which an orbit entered its attractor's traps, or -1.
	// It is nil unless the Assigner is timed.
	Arrival []int32
}

// NewAssigner prepares device for starts in w. The traps are laid, and unusual
// orbits followed, on hostEngine, which may be device. timed asks for Tile.Arrival.
func NewAssigner(ctx context.Context, device, hostEngine orbit.Engine, w Window, c *attractor.Catalogue, timed bool) (*Assigner, error) {
	a := &Assigner{
		window: w, catalogue: c, known: c.Known(), timed: timed,
		host: attractor.NewHost(hostEngine, *w.Problem), device: trace.New(device, *w.Problem).Solver,
	}
	traps, err := a.layTraps(ctx)
	if err == nil && traps != nil {
		p := *w.Problem
		p.Traps, p.Observe, p.Tune = traps, nil, false
		a.catcher = orbit.NewSolver(device, &p)
		err = a.catcher.Prepare(ctx)
	}
	if err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

// Close frees the solvers.
func (a *Assigner) Close() {
	a.host.Close()
	a.device.Close()
	if a.catcher != nil {
		a.catcher.Close()
	}
}

// Assign labels count starts, given a column for each input of the window's problem.
func (a *Assigner) Assign(ctx context.Context, count int, inputs [][]float64) (*Tile, error) {
	plain := orbit.Problem{System: a.window.Problem.System}
	t := &Tile{Results: orbit.NewResults(&plain, count), Label: make([]int32, count)}
	caught := &orbit.Results{Arrival: make([]int32, count)}
	if a.catcher != nil {
		var err error
		if caught, err = a.catcher.Solve(ctx, count, inputs); err != nil {
			return nil, err
		}
		t.Results.Class, t.Label, t.Results.Steps = caught.Class, caught.Trap, caught.Steps
	}
	var free []int
	for k, label := range t.Label {
		if label > 0 {
			t.assign(k, label, a.catalogue.Attractors[label-1])
			continue
		}
		for _, column := range t.Results.Lyapunov {
			column[k] = orbit.NaN
		}
		if caught.Arrival[k] = -1; t.Results.Class[k] == orbit.Pending {
			free = append(free, k)
		}
	}
	if a.timed {
		t.Arrival = caught.Arrival
	}
	if len(free) == 0 {
		return t, nil
	}
	return t, a.assignFree(ctx, t, inputs, free)
}

// assign puts start k on an attractor.
func (t *Tile) assign(k int, label int32, a *attractor.Attractor) {
	t.Label[k], t.Results.Class[k], t.Results.Period[k] = label, orbit.Class(a.Class), int32(a.Period)
	for i, exponent := range a.Lyapunov {
		t.Results.Lyapunov[i][k] = float64(exponent)
	}
}

// assignFree applies the whole method to the orbits that no trap caught.
func (a *Assigner) assignFree(ctx context.Context, t *Tile, inputs [][]float64, free []int) error {
	// A few are done on the host sooner than the device has compiled the method.
	const few = 1024
	starts := slices.Repeat([][]float64{slices.Repeat([]float64{orbit.NaN}, len(free))}, a.host.States)
	for input, v := range a.window.Problem.Inputs {
		starts[v.Index] = make([]float64, len(free))
		for j, k := range free {
			starts[v.Index][j] = inputs[input][k]
		}
	}
	solve := a.device.Solve
	if len(free) <= few && 2*len(free) < len(t.Label) && !a.host.FP32 || a.device.Device() == a.host.Engine.Device() && !a.host.FP32 {
		solve = a.host.Solver.Solve
	}
	r, err := solve(ctx, len(free), starts)
	if err != nil {
		return err
	}
	s := a.catalogue.NewSearch(a.host, a.known)
	labels, err := s.Place(ctx, r)
	if err != nil {
		return err
	}
	t.Results.Steps += r.Steps

	// Only the finds that a start of this tile reaches are kept.
	known, kept := int32(len(a.known.Members)), map[int32]int32{}
	for j, k := range free {
		label := labels[j]
		if label == 0 {
			t.setStray(k, r, j, s)
			continue
		}
		reached := s.Attractor(label)
		if label > known {
			if kept[label] == 0 {
				t.Finds.Attractors = append(t.Finds.Attractors, reached)
				kept[label] = known + int32(len(t.Finds.Attractors))
			}
			label = kept[label]
		}
		t.assign(k, label, reached)
	}
	return nil
}

// setStray gives start k the results of orbit j of r, which has no attractor.
// One that the method takes to be on an attractor is unresolved, unless it lies in a continuum.
func (t *Tile) setStray(k int, r *orbit.Results, j int, s *attractor.Search) {
	t.Results.Set(k, r.At(j))
	if class := r.Class[j]; class == orbit.Periodic || (class == orbit.Quasiperiodic || class == orbit.Chaotic) && !s.Unattracted(r, j) {
		t.Results.Class[k], t.Results.Period[k] = orbit.Unresolved, 0
		if s.CrowdedOut(r.At(j)) {
			t.Finds.CrowdedOut++
		}
	}
}
