// Package runner takes a job to a finished folder: it claims the folder, computes
// what is missing, merges, and draws. Any step may be cut short and repeated.
package runner

import (
	"context"
	"errors"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/dynatlas/dynatlas/internal/build"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Options say where and how to run a job. The runner knows no analysis and no
// figure: it is handed them.
type Options struct {
	Dir    string
	Engine engine.Request
	Shard  tiles.Shard

	// Work returns the kind of work that a plan calls for.
	Work func(*job.Plan) tiles.Work

	// Draw, if not nil, draws the figures of the finished atlases, and returns their paths.
	Draw func(ctx context.Context, dir string, atlases []*Atlas) ([]string, error)

	// SideFiles names the files that dynatlas may write beside a store of spec, or
	// beside the folders of a series of them.
	SideFiles func(spec *store.Spec) []string

	Force          bool // replace what dynatlas wrote in Dir
	RefuseFinished bool // take a finished result in Dir for a mistake

	// Progress, if not nil, is told the pixels done of those to do, from several goroutines.
	Progress func(done, total int64)

	// Claimed, if not nil, is called once the folder holds a job that can be resumed.
	Claimed func()

	// Announce, if not nil, is called before the first tile.
	Announce func(Forecast)

	// Note, if not nil, is given lines for the user.
	Note func(format string, args ...any)
}

// Result is what a run leaves.
type Result struct {
	Atlases  []*Atlas       // one, or one for each value of a series
	Devices  []orbit.Device // of this run
	Computed int64          // pixels, in this run
	Elapsed  time.Duration  // for those, with compiling and writing
	Figures  []string       // paths of those drawn in this run
}

// Atlas is one store of a job.
type Atlas struct {
	Label  string // such as "c = 0.1" in a series, else empty
	Store  *store.Store
	Survey *store.Survey

	dir     string
	plan    *job.Plan
	work    tiles.Work
	spec    store.Spec
	missing []int // tiles for this run to compute
}

// A run is a job that is under way.
type run struct {
	Options
	Result
	job     job.Job // with the defaults filled in
	engines []orbit.Engine
}

// Run computes whatever is missing of j in o.Dir.
func Run(ctx context.Context, j job.Job, o Options) (*Result, error) {
	r, err := newRun(j, o)
	if err != nil {
		return nil, err
	}
	if err := r.inspect(ctx); err != nil {
		return nil, err
	}
	// An old result is removed only once it is sure that a new one can be computed.
	if r.engines, err = engine.OpenAll(o.Engine); err != nil {
		return nil, err
	}
	defer engine.CloseAll(r.engines)
	for _, e := range r.engines {
		r.Devices = append(r.Devices, e.Device())
	}
	if err := r.claim(); err != nil {
		return nil, err
	}
	if o.Claimed != nil {
		o.Claimed()
	}
	if err := r.compute(ctx); err != nil {
		return nil, err
	}
	if err := r.finish(ctx); err != nil {
		return nil, err
	}
	return &r.Result, nil
}

// Check returns the error with which Run would refuse j. It writes nothing.
func Check(ctx context.Context, j job.Job, o Options) error {
	r, err := newRun(j, o)
	if err != nil {
		return err
	}
	return r.inspect(ctx)
}

// Prepare makes the empty stores and the job file of j, for shards to fill.
func Prepare(ctx context.Context, j job.Job, o Options) error {
	r, err := newRun(j, o)
	if err != nil {
		return err
	}
	if err := r.inspect(ctx); err != nil {
		return err
	}
	return r.claim()
}

func newRun(j job.Job, o Options) (*run, error) {
	if o.Progress == nil {
		o.Progress = func(_, _ int64) {}
	}
	if o.Note == nil {
		o.Note = func(string, ...any) {}
	}
	if o.Force && !o.Shard.Whole() {
		return nil, usage.Errorf("--force cannot go with --shard, since each shard would remove the work of the others")
	}
	if err := o.Engine.Check(); err != nil {
		return nil, err
	}
	plans, err := j.Plans()
	if err != nil {
		return nil, err
	}
	for _, name := range plans[0].Overridden {
		o.Note("%s is an axis, so the value given for it is not used.", name)
	}
	r := &run{Options: o, job: plans[0].Job}
	if j.Series != nil {
		r.job.Set, r.job.Start, r.job.Series = j.Set, j.Start, j.Series
	}
	for i, plan := range plans {
		a := &Atlas{dir: o.Dir, plan: plan, spec: plan.Spec()}
		if j.Series != nil {
			a.dir, a.Label = filepath.Join(o.Dir, j.Series.Folder(i)), j.Series.Label(i)
		}
		a.work = o.Work(plan)
		a.work.Layout(&a.spec)
		a.spec.Build = build.Version()
		r.Atlases = append(r.Atlases, a)
	}
	return r, nil
}

func (r *run) compute(ctx context.Context) error {
	var total int64
	for _, a := range r.Atlases {
		total += tiles.Pixels(a.Store.Tiles, a.missing)
	}
	if total == 0 {
		return nil
	}
	if r.Announce != nil {
		forecast, err := r.forecast(ctx, total)
		if err != nil {
			return err
		}
		r.Announce(forecast)
	}

	start := time.Now()
	var done atomic.Int64
	advance := func(pixels int64) { r.Progress(done.Add(pixels), total) }
	for _, a := range r.Atlases {
		if len(a.missing) == 0 {
			continue
		}
		for _, device := range r.Devices {
			if err := a.Store.AddDevice(store.DeviceOf(device, build.Version())); err != nil {
				return err
			}
		}
		if err := tiles.Compute(ctx, a.Store, a.work, r.engines, a.missing, advance); err != nil {
			return err
		}
	}
	r.Computed, r.Elapsed = total, time.Since(start)
	return nil
}

// finish surveys the stores and, unless this is a shard, merges and draws.
func (r *run) finish(ctx context.Context) (err error) {
	if !r.Shard.Whole() {
		return r.glance(ctx)
	}
	upToDate := r.Computed == 0
	for _, a := range r.Atlases {
		merged, err := r.merge(ctx, a)
		if err != nil {
			return err
		}
		upToDate = upToDate && !merged && hasFigures(a.Store)
	}
	if upToDate {
		return nil
	}
	if r.Draw != nil {
		if r.Figures, err = r.Draw(ctx, r.Dir, r.Atlases); err != nil {
			return err
		}
	}
	for _, a := range r.Atlases {
		if err := errors.Join(a.Store.Finish(), markFinished(a.Store, r.Figures)); err != nil {
			return err
		}
	}
	return nil
}

// merge takes the last step of a's work, unless that is already done, and surveys it.
func (r *run) merge(ctx context.Context, a *Atlas) (merged bool, err error) {
	if len(a.missing) == 0 && isFinished(a.Store) {
		if a.Survey, err = a.Store.Survey(ctx); err != nil || a.Survey.Complete() {
			return false, err
		}
	}
	if err := a.work.Merge(ctx, a.Store, r.engines[0]); err != nil {
		return false, err
	}
	if a.Survey, err = a.Store.Survey(ctx); err == nil && len(a.Survey.Damaged) > 0 {
		err = a.Survey.Damaged[0]
	}
	return true, err
}

// glance surveys classes and periods alone, since many shards cannot each afford
// to read every chunk.
func (r *run) glance(ctx context.Context) (err error) {
	for _, a := range r.Atlases {
		view := *a.Store
		view.Arrays = nil
		for _, array := range a.Store.Arrays {
			if array.Name == store.Class || array.Name == store.Period || array.Derived {
				view.Arrays = append(view.Arrays, array)
			}
		}
		if a.Survey, err = view.Survey(ctx); err != nil {
			return err
		}
	}
	return nil
}
