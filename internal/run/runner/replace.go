package runner

import (
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/disk"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// oldResult is what dynatlas wrote in a folder, and a run is to replace.
type oldResult struct {
	obsolete []string                // the paths to remove, from the folder
	stores   []*store.Store          // nil for one that cannot be opened
	sameJob  map[*Atlas]*store.Store // those that are only computed again

	goesAtOnce bool // it holds no pixel, so it need not wait for the new result
	staleNext  bool // an unfinished replacement by another job is to go first
}

// planReplacement has the job computed beside the old result, which it replaces once it is whole.
func (r *run) planReplacement(ctx context.Context, mayDiscard bool) (err error) {
	if r.old, err = r.listResult(r.Dir); err != nil {
		return err
	}
	next := filepath.Join(r.Dir, store.NextFolder)
	if disk.Absent(next) {
		if r.old.goesAtOnce = r.old.isEmpty() && r.Shard.Whole(); r.old.goesAtOnce {
			next = r.Dir
		}
		r.startAfresh(next)
		return nil
	}
	err = r.take(ctx, next)
	switch {
	case err == nil && !slices.ContainsFunc(r.Atlases, func(a *Atlas) bool { return isOutdated(a.Store) }):
		return nil
	case err != nil && !usage.Is(err):
		return err
	case err != nil && !mayDiscard:
		return usage.Errorf("%s holds an unfinished replacement that this job cannot take up; delete that folder, or finish it: %s",
			next, shell.Command("run", filepath.Join(next, job.FileName)))
	}
	r.old.staleNext = true
	r.startAfresh(next)
	_, err = r.listResult(next) // which refuses what is not ours
	return err
}

func (o *oldResult) isEmpty() bool {
	return !slices.ContainsFunc(o.stores, func(s *store.Store) bool { return s == nil || !s.IsEmpty() })
}

// holdsOnlyAFalseStart reports whether a run began in the folder and computed no
// tile. Stores that wait for a cluster's shards differ: they name no device.
func (r *run) holdsOnlyAFalseStart() bool {
	old, err := r.listResult(r.Dir)
	return err == nil && len(old.stores) > 0 && old.isEmpty() && old.stores[0].Device != store.Device{}
}

// listResult finds what dynatlas wrote in dir. It refuses if the new result would
// take with it, or overwrite, anything else.
func (r *run) listResult(dir string) (*oldResult, error) {
	file, err := readJobFile(dir)
	if err != nil {
		return nil, err
	}
	var folders []string
	if series := file.series(); series != nil {
		for i := range series.Values {
			folders = append(folders, series.Folder(i))
		}
	}
	for _, a := range r.Atlases {
		if a.name != "." && !slices.Contains(folders, a.name) {
			folders = append(folders, a.name)
		}
	}
	old := &oldResult{sameJob: map[*Atlas]*store.Store{}}
	for _, folder := range append(folders, ".") {
		if err := r.listFolder(old, dir, folder); err != nil {
			return nil, err
		}
	}
	return old, nil
}

// listFolder adds one folder of a result to old. The folders of a series come before their parent.
func (r *run) listFolder(old *oldResult, dir, name string) error {
	folder := filepath.Join(dir, name)
	if err := errors.Join(checkIsFolder(folder), store.CheckOurs(folder)); err != nil {
		return usage.Wrap(err)
	}
	file, err := readJobFile(folder)
	if err != nil {
		return err
	}
	if file.text != nil && !file.isGenerated() {
		return inTheWay(file.path)
	}
	s, err := Open(folder, r.Work)
	hasStore := !errors.Is(err, store.ErrNoStore)
	if hasStore {
		old.stores = append(old.stores, s)
	}

	needed := r.SideFiles(&r.Atlases[0].spec)
	var ours []string
	if hasStore || file.isGenerated() {
		ours = needed // unless a store can say better
		if last := len(old.stores) - 1; last >= 0 && old.stores[last] != nil {
			ours = r.SideFiles(&old.stores[last].Spec)
		}
	}
	i := slices.IndexFunc(r.Atlases, func(a *Atlas) bool { return a.name == name })
	inUse := i >= 0 || name == "."
	for _, file := range needed {
		if path := filepath.Join(folder, file); inUse && !slices.Contains(ours, file) && !disk.Absent(path) {
			return inTheWay(path)
		}
	}

	// Without Force, the same job keeps the curves and figures that a user asked for.
	if i >= 0 && s != nil && !r.Force && len(jobDifferences(s, r.Atlases[i].spec)) == 0 {
		old.sameJob[r.Atlases[i]] = s
		f, _ := readFinished(s)
		ours = f.Figures
	} else if !hasStore && len(old.sameJob) > 0 {
		ours = nil
	}
	if hasStore {
		ours = append(slices.Clone(ours), store.Folder)
	}
	if !inUse {
		ours = append(slices.Clone(ours), job.FileName, ".")
	}
	for _, file := range ours {
		if !disk.Absent(filepath.Join(folder, file)) {
			old.obsolete = append(old.obsolete, filepath.Join(name, file))
		}
	}
	return nil
}

// replace puts the new result in the place of the old one.
func (r *run) replace() error {
	// The user may have added to the old result meanwhile.
	old, err := r.listResult(r.Dir)
	if err != nil {
		return err
	}
	for a, s := range old.sameJob {
		curves, err := s.ReadDocument(store.CurvesDocument)
		if err == nil && json.Valid(curves) {
			err = a.Store.WriteDocument(store.CurvesDocument, curves)
		}
		if err != nil && !disk.IsAbsent(err) {
			return err
		}
	}
	if err := store.Replace(r.Dir, old.obsolete); err != nil {
		return err
	}
	for i, path := range r.Figures {
		if relative, err := filepath.Rel(r.Folder, path); err == nil {
			r.Figures[i] = filepath.Join(r.Dir, relative)
		}
	}
	r.Folder = r.Dir
	for _, a := range r.Atlases {
		if a.Store, err = store.Open(filepath.Join(r.Dir, a.name)); err != nil {
			return err
		}
	}
	return nil
}
