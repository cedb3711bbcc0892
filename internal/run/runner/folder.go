package runner

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/dynatlas/dynatlas/internal/build"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/disk"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// This file decides whether a run may use a folder. Nothing is overwritten
// without Force, and nothing that dynatlas did not write even with it.

// enter keeps other runs out of the folder until leave is called, and completes a
// replacement that was cut short. Shards share the folder with each other.
func (r *run) enter() (leave func(), err error) {
	leave, err = disk.Lock(r.Dir, !r.Shard.Whole())
	switch {
	case errors.Is(err, disk.ErrLocked):
		return nil, usage.Errorf("another run is at work in %s, so this one stops; wait for that to end, or choose another folder with -o", r.Dir)
	case disk.IsReadOnly(err): // which does not matter if there is nothing to do
		r.readOnly = disk.WriteError(r.Dir, err)
		return func() {}, nil
	case err != nil:
		return nil, disk.WriteError(r.Dir, err)
	}
	if r.Shard.Whole() {
		if r.recovered, err = store.Recover(r.Dir); err != nil {
			leave()
			return nil, err
		}
	}
	return leave, nil
}

func checkIsFolder(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return usage.Errorf("%s is a file, and a result needs a folder; choose another with -o", dir)
	}
	return nil
}

// inspect refuses a folder that the run cannot use, decides whether the result
// there is to be replaced, and finds the missing tiles. It changes nothing.
func (r *run) inspect(ctx context.Context) error {
	if err := r.chooseFolder(ctx); err != nil {
		return err
	}
	var bytes int64
	for _, a := range r.Atlases {
		if bytes += a.bytesToWrite(); a.damaged > 0 {
			r.Note("Damaged tiles in %s, to be computed again: %d.", a.Store.Dir, a.damaged)
		}
	}
	if r.RefuseFinished && !r.recovered && r.old == nil && r.isFinished() {
		return usage.Errorf("%s already holds this result; `%s` describes it, and --force computes it again", r.Dir, shell.Command("info", r.Dir))
	}
	if bytes > 0 && r.readOnly != nil {
		return r.readOnly
	}
	err := store.CheckRoom(r.Dir, bytes)
	if err != nil && r.old != nil {
		return usage.Errorf("%w, or first delete the old result, which is otherwise kept until the new one is whole", err)
	}
	return usage.Wrap(err)
}

func (r *run) chooseFolder(ctx context.Context) error {
	switch next := filepath.Join(r.Dir, store.NextFolder); {
	case r.continuing && !r.Shard.Whole():
		return r.take(ctx, next)
	case r.continuing || r.Force && !r.recovered:
		return r.planReplacement(ctx, r.Force)
	}
	err := r.take(ctx, r.Dir)
	outdated := err == nil && slices.ContainsFunc(r.Atlases, func(a *Atlas) bool { return isOutdated(a.Store) })
	switch {
	case r.Force && (err != nil || outdated): // if not, what was recovered is this very job
		return r.planReplacement(ctx, true)
	case usage.Is(err) && r.Shard.Whole() && r.holdsOnlyAFalseStart():
		return r.planReplacement(ctx, false)
	case outdated && (!r.isFinished() || !r.Shard.Whole() && !disk.Absent(filepath.Join(r.Dir, store.NextFolder))):
		r.Note("An older version of the method made %s, and one result never mixes two. All of it is therefore computed again "+
			"with version %d. The old result is kept until the new one is whole.", r.Dir, orbit.MethodVersion)
		return r.planReplacement(ctx, false)
	}
	return err
}

// jobDifferences says how the job of spec differs from that of old, whose model keeps the reading that it had.
func jobDifferences(old *store.Store, spec store.Spec) []string {
	stored := old.Spec
	stored.Model = job.StoredModel(old.Model, old.MethodVersion)
	return stored.JobDifferences(spec)
}

func isOutdated(s *store.Store) bool { return s != nil && s.MethodVersion < orbit.MethodVersion }

// isFinished reports whether the stores that were taken need no more work.
func (r *run) isFinished() bool {
	return !slices.ContainsFunc(r.Atlases, func(a *Atlas) bool {
		if a.Store == nil || len(a.missing) > 0 || a.Survey != nil && !a.Survey.Complete() {
			return true
		}
		_, ok := readFinished(a.Store)
		return !ok
	})
}

// take makes dir the folder in which the job is computed, unless that holds anything else.
func (r *run) take(ctx context.Context, dir string) error {
	r.startAfresh(dir)
	if err := r.inspectSeries(dir); err != nil {
		return err
	}
	for _, a := range r.Atlases {
		folder := filepath.Join(dir, a.name)
		old, err := Open(folder, r.Work)
		if errors.Is(err, store.ErrNoStore) {
			err = checkVacant(folder, r.SideFiles(&a.spec))
		} else if err = usage.Wrap(err); err == nil {
			err = a.resume(ctx, old)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) startAfresh(dir string) {
	r.Folder = dir
	for _, a := range r.Atlases {
		a.Store, a.Survey, a.damaged, a.missing = nil, nil, 0, a.shard.Share(a.spec.Tiling(), a.spec.Bands)
	}
}

// inspectSeries refuses to mix a series with a single atlas, or with another series.
func (r *run) inspectSeries(dir string) error {
	file, err := readJobFile(dir)
	if err != nil {
		return err
	}
	switch old := file.series(); {
	case old != nil && r.job.Series == nil:
		return usage.Errorf("%s holds a series over %s; choose another folder, or replace it with --force", dir, old.Name)
	case old != nil && !r.job.Series.Covers(old):
		return usage.Errorf("%s holds another series: it is %s there and %s here; choose another folder, or replace it with --force", dir, old, r.job.Series)
	case old != nil || r.job.Series == nil:
		return nil
	}
	if _, err := store.Open(dir); !errors.Is(err, store.ErrNoStore) {
		return usage.Errorf("%s holds a single atlas, not a series; choose another folder, or replace it with --force", dir)
	}
	return checkVacant(dir, r.SideFiles(&r.Atlases[0].spec))
}

// checkVacant refuses a folder with no store that has a user's own job file, or
// in which one of names is taken.
func checkVacant(dir string, names []string) error {
	file, err := readJobFile(dir)
	if err != nil {
		return err
	}
	if file.text != nil && !file.isGenerated() {
		return inTheWay(file.path)
	}
	for _, name := range names {
		path := filepath.Join(dir, name)
		switch {
		case disk.Absent(path):
		case file.isGenerated():
			return usage.Errorf("%s is left from an earlier result; choose another folder, or replace it with --force", path)
		default:
			return inTheWay(path)
		}
	}
	return nil
}

func inTheWay(path string) error {
	return usage.Errorf("%s is in the way, and is no part of a result of dynatlas; move it, or choose another folder with -o", path)
}

// resume takes up the store old, if it is of the same job.
func (a *Atlas) resume(ctx context.Context, old *store.Store) (err error) {
	if err := old.Writable(); err != nil {
		return err
	}
	if differences := jobDifferences(old, a.spec); len(differences) > 0 {
		return usage.Wrap(&store.MismatchError{Dir: old.Dir, Differences: differences})
	}
	if !isOutdated(old) {
		old.Arrays = a.spec.Arrays // the same, but with the descriptions that mending writes
	}
	a.Store, a.missing = old, a.shard.Share(old.Tiles, old.Bands)
	if !a.shard.Whole() {
		a.missing, a.damaged, err = old.Check(ctx, a.missing)
		return err
	}
	if a.Survey, err = old.Survey(ctx); err != nil {
		return err
	}
	a.damaged = len(a.Survey.Damaged)
	a.missing = slices.DeleteFunc(a.missing, func(tile int) bool {
		_, missing := slices.BinarySearch(a.Survey.Missing, tile)
		return !missing
	})
	return nil
}

func (a *Atlas) tiling() store.Tiling {
	if a.Store != nil {
		return a.Store.Tiles
	}
	return a.spec.Tiling()
}

// bytesToWrite estimates the room that the missing tiles take.
func (a *Atlas) bytesToWrite() int64 {
	return int64(float64(a.spec.Bytes()) * float64(len(a.missing)) / float64(a.tiling().Count()))
}

// claimFolder makes the run's first changes to the disk: it creates or mends the
// stores and the job files. Call it through r.claim, which does so only once.
func (r *run) claimFolder() error {
	if r.old != nil && r.old.staleNext {
		if err := store.Discard(r.Dir); err != nil {
			return err
		}
	}
	if r.old != nil && r.old.goesAtOnce {
		if err := r.create(filepath.Join(r.Dir, store.NextFolder)); err != nil {
			return err
		}
		if err := r.replace(); err != nil {
			return err
		}
	} else if err := r.create(r.Folder); err != nil {
		return err
	}
	r.Resumable(r.Folder)
	for _, a := range r.Atlases {
		if a.Survey == nil || isOutdated(a.Store) || len(a.Survey.Flaws) == 0 && !a.Store.AttributesLost() {
			continue
		}
		for _, flaw := range a.Survey.Flaws {
			r.Note("%s, and is made again.", flaw.Fault())
		}
		if err := a.Store.Mend(); err != nil {
			return err
		}
		a.Survey = nil
	}
	return nil
}

// create makes the stores and the job files that dir lacks.
func (r *run) create(dir string) error {
	if r.job.Series != nil {
		file, err := readJobFile(dir)
		if old := file.series(); err == nil && (file.lost || old == nil || !slices.Equal(old.Values, r.job.Series.Values)) {
			err = disk.WriteFile(filepath.Join(dir, job.FileName), r.job.Write)
		}
		if err != nil {
			return err
		}
	}
	for _, a := range r.Atlases {
		folder := filepath.Join(dir, a.name)
		if a.Store == nil {
			s, err := store.Create(folder, a.spec)
			if _, raced := errors.AsType[*store.MismatchError](err); raced {
				return usage.Wrap(err)
			} else if err != nil {
				return err
			}
			a.Store = s
		}
		file, err := readJobFile(folder)
		if err == nil && (file.lost || file.text == nil) {
			err = disk.WriteFile(filepath.Join(folder, job.FileName), a.plan.Job.Write)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// recordDevices notes in the store of a that this run's devices take part.
func (r *run) recordDevices(a *Atlas) error {
	for _, device := range r.Devices {
		if err := a.Store.AddDevice(store.DeviceOf(device, build.Version())); err != nil {
			return err
		}
	}
	return nil
}
