package runner

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dynatlas/dynatlas/internal/build"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// This file decides whether a run may use a folder. Nothing is overwritten
// without Force, and nothing that dynatlas did not write even with it.

// inspect refuses a folder that the run cannot use, and finds the missing tiles.
// It changes nothing.
func (r *run) inspect(ctx context.Context) error {
	if info, err := os.Stat(r.Dir); err == nil && !info.IsDir() {
		return usage.Errorf("%s is a file, and a result needs a folder; choose another with -o", r.Dir)
	}
	if err := r.inspectSeries(); err != nil {
		return err
	}
	var bytes int64
	finished := true
	for i, a := range r.Atlases {
		a.missing = r.Shard.Rotate(i).Share(a.spec.Tiling(), a.spec.Bands)
		old, err := store.Open(a.dir)
		switch {
		case errors.Is(err, store.ErrNoStore):
			err = r.checkVacant(a.dir, r.SideFiles(&a.spec))
		case r.Force:
			err = nil
			if old != nil {
				bytes -= bytesWritten(old)
			}
		case err != nil:
			err = usage.Wrap(err)
		default:
			err = r.resume(ctx, a, old, r.Shard.Rotate(i))
		}
		if err == nil {
			err = r.checkJobFile(a.dir)
		}
		if err != nil {
			return err
		}
		bytes += a.bytesToWrite()
		finished = finished && a.Store != nil && len(a.missing) == 0 && isFinished(a.Store)
	}
	if finished && r.RefuseFinished {
		return usage.Errorf("%s already holds this result; `%s` describes it, and --force computes it again", r.Dir, shell.Command("info", r.Dir))
	}
	return usage.Wrap(store.CheckRoom(r.Dir, max(bytes, 0)))
}

// inspectSeries refuses to mix a series with a single atlas, or with another series.
func (r *run) inspectSeries() error {
	if r.job.Series == nil {
		if old, isSeries := SeriesIn(r.Dir); isSeries && !r.Force {
			return usage.Errorf("%s holds a series over %s; choose another folder, or replace it with --force", r.Dir, old.Name)
		}
		return nil
	}
	if err := r.checkJobFile(r.Dir); err != nil {
		return err
	}
	if _, err := store.Open(r.Dir); !errors.Is(err, store.ErrNoStore) && !r.Force {
		return usage.Errorf("%s holds a single atlas, not a series; choose another folder, or replace it with --force", r.Dir)
	}
	old, isSeries := SeriesIn(r.Dir)
	switch {
	case !isSeries: // checkVacant lets pass the figures of a single atlas, which Force removes
		return r.checkVacant(r.Dir, r.SideFiles(&r.Atlases[0].spec))
	case !r.Force && !r.job.Series.Covers(old):
		return usage.Errorf("%s holds another series: it is %s there and %s here; choose another folder, or replace it with --force", r.Dir, old, r.job.Series)
	}
	return nil
}

// SeriesIn returns the series whose folder dir is.
func SeriesIn(dir string) (*job.Series, bool) {
	path := filepath.Join(dir, job.FileName)
	if !job.IsGenerated(path) {
		return nil, false
	}
	file, err := job.ReadFile(path)
	return file.Series, err == nil && file.Series != nil
}

// checkJobFile keeps a user's own job.toml from being overwritten.
func (r *run) checkJobFile(dir string) error {
	if path := filepath.Join(dir, job.FileName); exists(path) && !job.IsGenerated(path) {
		if _, err := store.Open(dir); errors.Is(err, store.ErrNoStore) {
			return inTheWay(path)
		}
	}
	return nil
}

// checkVacant refuses a folder with no store in which one of names is taken.
func (r *run) checkVacant(dir string, names []string) error {
	wasOurs := job.IsGenerated(filepath.Join(dir, job.FileName))
	for _, name := range names {
		path := filepath.Join(dir, name)
		if !exists(path) {
			continue
		}
		if _, err := store.Open(dir); err == nil {
			return nil // another shard has just made it, and finished
		}
		if !wasOurs {
			return inTheWay(path)
		}
		if !r.Force {
			return usage.Errorf("%s is left from an earlier result; choose another folder, or replace it with --force", path)
		}
	}
	return nil
}

func inTheWay(path string) error {
	return usage.Errorf("%s is in the way, and is no part of a result of dynatlas; move it, or choose another folder with -o", path)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// resume takes up the store old, if it is of the same job.
func (r *run) resume(ctx context.Context, a *Atlas, old *store.Store, shard tiles.Shard) error {
	if differences := old.Differences(a.spec); len(differences) > 0 {
		return usage.Wrap(&store.MismatchError{Dir: a.dir, Differences: differences})
	}
	missing, damaged, err := old.Check(ctx, shard.Share(old.Tiles, old.Bands))
	if damaged > 0 {
		r.Note("Damaged tiles in %s, to be computed again: %d.", a.dir, damaged)
	}
	a.Store, a.missing = old, missing
	return err
}

// bytesToWrite estimates the room that the missing tiles take.
func (a *Atlas) bytesToWrite() int64 {
	tiling := a.spec.Tiling()
	if a.Store != nil {
		tiling = a.Store.Tiles
	}
	return int64(float64(a.spec.Bytes()) * float64(len(a.missing)) / float64(tiling.Count()))
}

// bytesWritten returns the room that removing s would free.
func bytesWritten(s *store.Store) (bytes int64) {
	_ = filepath.WalkDir(filepath.Join(s.Dir, store.Folder), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil {
			if info, err := entry.Info(); err == nil {
				bytes += info.Size()
			}
		}
		return nil // what cannot be read counts as nothing
	})
	return bytes
}

// claim clears the folder if it may, and creates the stores and the job files.
func (r *run) claim() error {
	if r.Force {
		if err := r.clear(); err != nil {
			return err
		}
	}
	if r.job.Series != nil {
		if err := store.WriteFile(filepath.Join(r.Dir, job.FileName), r.job.Write); err != nil {
			return err
		}
	}
	for _, a := range r.Atlases {
		if len(r.Devices) > 0 {
			a.spec.Device = store.DeviceOf(r.Devices[0], build.Version())
		}
		s, err := store.Create(a.dir, a.spec)
		if _, raced := errors.AsType[*store.MismatchError](err); raced {
			return usage.Wrap(err)
		} else if err != nil {
			return err
		}
		if path := filepath.Join(a.dir, job.FileName); !exists(path) {
			if err := store.WriteFile(path, a.plan.Job.Write); err != nil {
				return err
			}
		}
		a.Store = s
	}
	return nil
}

// clear removes what dynatlas wrote in the folders of the old result and of the new.
func (r *run) clear() error {
	if old, isSeries := SeriesIn(r.Dir); isSeries {
		var sheets []string
		for i := range old.Values {
			dir := filepath.Join(r.Dir, old.Folder(i))
			if s, err := store.Open(dir); err == nil {
				sheets = r.SideFiles(&s.Spec)
			}
			if err := r.removeResult(dir, nil); err != nil {
				return err
			}
			_ = os.Remove(dir) // fails, as it should, if the user keeps anything there
		}
		if err := r.removeResult(r.Dir, sheets); err != nil {
			return err
		}
	}
	for _, a := range r.Atlases {
		if err := r.removeResult(a.dir, nil); err != nil {
			return err
		}
	}
	return r.removeResult(r.Dir, nil)
}

// removeResult removes the store in dir with its figures and its job file, and also these files.
func (r *run) removeResult(dir string, names []string) error {
	old, err := store.Open(dir)
	if err == nil {
		names = append(names, r.SideFiles(&old.Spec)...)
	}
	if err == nil || job.IsGenerated(filepath.Join(dir, job.FileName)) {
		names = append(names, job.FileName)
	}
	if err := store.Remove(dir); err != nil {
		return usage.Wrap(err)
	}
	for _, name := range names {
		path := filepath.Join(dir, name)
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return store.WriteError(path, err)
		}
	}
	return nil
}
