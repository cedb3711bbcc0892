package basin

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/kronecker"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// The survey and a tile give up after so many fruitless examinations.
const surveyPatience, tilePatience = 8, 2

// Window is a grid of starts. Its Problem has one or two states for Inputs.
type Window struct {
	Problem *orbit.Problem

	// Sizes and Value give the pixels along each input, and the value at each.
	Sizes []int
	Value func(input, pixel int) float64
}

// sample returns the starts of a low-discrepancy set of pixels: one in 64,
// but from 256 to 4096.
func (w Window) sample() [][]float64 {
	pixels := 1
	for _, size := range w.Sizes {
		pixels *= size
	}
	starts := newPoints(min(max(pixels/64, 256), 4096), len(w.Problem.System.States))
	for k, start := range starts {
		for i := range start {
			start[i] = orbit.NaN
		}
		fractions := kronecker.Point(k, len(w.Sizes))
		for input, v := range w.Problem.Inputs {
			start[v.Index] = w.Value(input, int(fractions[input]*float64(w.Sizes[input])))
		}
	}
	return starts
}

// Finds is what a search found.
type Finds struct {
	Attractors []*Attractor `json:"attractors"`

	// Crowded is set if there were more attractors than are kept.
	Crowded bool `json:"crowded"`
}

func (f *Finds) check(states int) error {
	for _, a := range f.Attractors {
		if err := a.check(states); err != nil {
			return err
		}
	}
	return nil
}

// Catalogue holds the attractors that every tile knows. Their labels count from 1.
type Catalogue struct {
	space
	Finds

	// Continuum is set if there were bounded orbits that nothing attracts.
	Continuum bool `json:"continuum"`
}

func (c *Catalogue) check(states int) error {
	if len(c.Scale) != states || len(c.Period) != states {
		return errors.New("it is of another model")
	}
	return c.Finds.check(states)
}

// Survey returns the attractors that a sample of the window leads to, computed
// in fp64 on engine.
func Survey(ctx context.Context, engine orbit.Engine, w Window) (*Catalogue, error) {
	h, err := newHost(ctx, engine, w.Problem)
	if err != nil {
		return nil, err
	}
	defer h.Close()
	starts := w.sample()
	r, err := h.solve(ctx, starts)
	if err != nil {
		return nil, err
	}
	c := &Catalogue{}
	c.Period = periods(w.Problem.System.Resolve(w.Problem.Fixed))
	if c.Scale, err = scales(ctx, h, starts, r, c.Period); err != nil {
		return nil, err
	}
	s := newSearch(h, newSet(&c.space, capacity{}), surveyPatience, false)
	if _, err := s.place(ctx, r); err != nil {
		return nil, err
	}
	c.Finds, c.Continuum = Finds{s.found.distinct(), s.found.full}, s.continuum
	return c, nil
}

// scales returns a typical magnitude of each state: the median, over the bounded
// orbits of r, of the largest value in the first steps and the last.
func scales(ctx context.Context, h *host, starts [][]float64, r *orbit.Results, periods []float64) ([]float64, error) {
	const firstSteps = 16
	peaks := make([][]float64, h.states)
	err := h.visit(ctx, starts, 0, count(firstSteps), func(k int, points [][]float64) {
		for i := range peaks {
			peak := math.Abs(points[0][i])
			if r.Class[k].Bounded() {
				peak = max(peak, math.Abs(r.State[i][k]))
				for _, x := range points {
					peak = max(peak, math.Abs(x[i]))
				}
			}
			if peak > 0 && !math.IsInf(peak, 0) {
				peaks[i] = append(peaks[i], peak)
			}
		}
	})
	all := make([]float64, h.states)
	for i := range all {
		switch {
		case periods[i] > 0:
			all[i] = periods[i]
		case len(peaks[i]) > 0:
			slices.Sort(peaks[i])
			all[i] = peaks[i][len(peaks[i])/2]
		default:
			all[i] = 1
		}
	}
	return all, err
}
