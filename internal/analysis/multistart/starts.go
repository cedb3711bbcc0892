// Package multistart counts the attractors that coexist at each pixel of a map,
// by trying several starts. docs/basins.md describes the method.
package multistart

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/attractor"
	"github.com/dynatlas/dynatlas/internal/analysis/kronecker"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Work is the tiles.Work of a map with several starts a pixel.
type Work struct {
	Plan *job.Plan
	Host func(device orbit.Engine) orbit.Engine // gives the engine that follows single orbits
}

// Layout implements tiles.Work.
func (Work) Layout(spec *store.Spec) {
	spec.Arrays = append(spec.Arrays,
		store.Array{Name: store.Attractors, Type: store.Int32, Description: "distinct attractors that the starts reach"},
		store.Array{Name: store.BasinShare, Type: store.Float64, Description: "share of the starts that reach the commonest attractor"},
		store.Array{Name: store.EscapeShare, Type: store.Float64, Description: "share of the starts that escape"})
}

// Merge implements tiles.Work.
func (Work) Merge(context.Context, *store.Store, orbit.Engine) error { return nil }

// Start implements tiles.Work.
func (w Work) Start(ctx context.Context, s *store.Store, device orbit.Engine) (tiles.Worker, error) {
	counter, err := NewCounter(ctx, device, w.Host(device), w.Plan)
	return worker{counter, s.Tiles}, err
}

type worker struct {
	*Counter
	tiling store.Tiling
}

func (w worker) Tile(ctx context.Context, tile int) (store.Columns, error) {
	r := w.tiling.Rect(tile)
	return w.Count(ctx, r.Size(), w.plan.Inputs(r))
}

// scattered returns the system of a plan with one more parameter, the number of
// the start. Start 0 is the plan's own. Start k puts each state that has a range
// at the fraction frac(shift + k·stride) of it, with shifts drawn from the seed.
// Ranges may depend on the pixel, so the engine does that arithmetic.
func scattered(plan *job.Plan) *orbit.Problem {
	p := plan.Problem(plan.Axes...)
	system := *p.System
	system.States = slices.Clone(system.States)
	k := &syntax.Expr{Op: syntax.ParamRef, Index: len(system.Params)}
	system.Params = append(slices.Clip(system.Params), syntax.Param{Name: "start", Value: number(0)})
	p.System, p.Inputs = &system, append(slices.Clip(p.Inputs), syntax.Var{Index: k.Index})

	varied := plan.Scattered()
	strides, random := kronecker.Strides(len(varied)), rand.New(rand.NewPCG(uint64(plan.Job.Seed), 0))
	for j, v := range varied {
		state := &system.States[v.Index]
		if value, isFixed := p.Fixed[v]; isFixed {
			state.Start = number(value)
			delete(p.Fixed, v)
		}
		lo, hi := number(0), state.Period
		if state.Range != nil {
			lo, hi = state.Range.Lo, state.Range.Hi
		}
		turns := apply(syntax.Add, number(random.Float64()), apply(syntax.Mul, k, number(strides[j])))
		fraction := apply(syntax.Sub, turns, apply(syntax.Floor, turns))
		state.Start = apply(syntax.If, k, apply(syntax.Add, lo, apply(syntax.Mul, fraction, apply(syntax.Sub, hi, lo))), state.Start)
	}
	return p
}

func number(value float64) *syntax.Expr { return &syntax.Expr{Op: syntax.Number, Value: value} }

func apply(op syntax.Op, args ...*syntax.Expr) *syntax.Expr { return &syntax.Expr{Op: op, Args: args} }

// declaredScales returns the magnitude of each state as its range and its start suggest it.
func declaredScales(env *syntax.Env) []float64 {
	scales := attractor.Periods(env)
	for i, period := range scales {
		if period == 0 {
			lo, hi, _ := env.Range(syntax.Var{IsState: true, Index: i})
			scales[i] = max(math.Abs(lo), math.Abs(hi), math.Abs(env.State[i]))
		}
		if !(scales[i] > 0) || math.IsInf(scales[i], 0) {
			scales[i] = 1
		}
	}
	return scales
}
