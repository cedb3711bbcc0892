package basin

import (
	"context"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Arrays that only a store of basins has, beside store.Basin.
const (
	// LabelArray holds Tile.Label, from which Merge derives store.Basin.
	LabelArray = "label"
	// ArrivalArray holds Tile.Arrival, if the job asks for shading.
	ArrivalArray = "arrival"
)

// Work is the tiles.Work of basins.
type Work struct {
	Plan    *job.Plan
	Threads int // of the CPU engine that works beside a GPU; 0 for all cores
}

// WindowOf returns the starts of a plan of basins.
func WindowOf(plan *job.Plan) Window {
	axes := []store.Axis{plan.X, plan.Y}
	return Window{
		Problem: plan.Problem(plan.Axes...),
		Sizes:   []int{plan.X.Size, plan.Y.Size}[:len(plan.Axes)],
		Value:   func(input, pixel int) float64 { return axes[input].Value(pixel) },
	}
}

// OpenHost returns the engine that follows single orbits for device: device
// itself, unless that is a GPU, which they would leave idle. Call done after use.
func OpenHost(device orbit.Engine, threads int) (host orbit.Engine, done func(), err error) {
	if device.Device().Backend != engine.GPU {
		return device, func() {}, nil
	}
	if host, err = engine.Open(engine.Request{Backend: engine.CPU, Threads: threads}); err != nil {
		return nil, nil, err
	}
	return host, host.Close, nil
}

// Layout implements tiles.Work.
func (w Work) Layout(spec *store.Spec) {
	spec.Arrays = append(spec.Arrays,
		store.Array{Name: store.Basin, Type: store.Int32, Derived: true,
			Description: "id of the attractor, from 1 by falling share; 0 for none"},
		store.Array{Name: LabelArray, Type: store.Int32, Internal: true,
			Description: "the attractor as the tile knows it; use basin"})
	if w.Plan.Job.Shade {
		spec.Arrays = append(spec.Arrays, store.Array{Name: ArrivalArray, Type: store.Int32,
			Description: "steps until the orbit is beside its attractor; -1 where not known"})
	}
}

// Start implements tiles.Work.
func (w Work) Start(ctx context.Context, s *store.Store, device orbit.Engine) (tiles.Worker, error) {
	host, done, err := OpenHost(device, w.Threads)
	if err != nil {
		return nil, err
	}
	c, err := w.catalogue(ctx, s, host)
	var assigner *Assigner
	if err == nil {
		assigner, err = NewAssigner(ctx, device, host, WindowOf(w.Plan), c, w.Plan.Job.Shade)
	}
	if err != nil {
		done()
		return nil, err
	}
	return &worker{assigner, done, w.Plan, s}, nil
}

// catalogue returns the catalogue of s, which it makes if need be.
func (w Work) catalogue(ctx context.Context, s *store.Store, host orbit.Engine) (*Catalogue, error) {
	c, err := ReadCatalogue(s)
	if !isLost(err) {
		return c, err
	}
	if c, err = Survey(ctx, host, WindowOf(w.Plan)); err != nil {
		return nil, err
	}
	if err := writeCatalogue(s, c); err != nil {
		return nil, err
	}
	return ReadCatalogue(s)
}

type worker struct {
	assigner  *Assigner
	closeHost func()
	plan      *job.Plan
	store     *store.Store
}

func (w *worker) Tile(ctx context.Context, tile int) (store.Columns, error) {
	r := w.store.Tiles.Rect(tile)
	t, err := w.assigner.Assign(ctx, r.Dx()*r.Dy(), w.plan.Inputs(r))
	if err != nil {
		return nil, err
	}
	columns := store.OrbitColumns(t.Results, nil)
	columns[LabelArray] = t.Label
	if t.Arrival != nil {
		columns[ArrivalArray] = t.Arrival
	}
	if len(t.Finds.Attractors) > 0 {
		err = writeFinds(w.store, tile, t.Finds)
	}
	return columns, err
}

func (w *worker) Close() {
	w.assigner.Close()
	w.closeHost()
}
