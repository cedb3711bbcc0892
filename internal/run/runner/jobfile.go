package runner

import (
	"bytes"
	"errors"
	"path/filepath"
	"strings"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// A result's job file and its store each say what the job is, so either can stand in for the other.

// jobFile is the job file of a result's folder.
type jobFile struct {
	path string
	text []byte // what it should hold, if it is lost; nil if there neither is nor should be one
	lost bool   // it is missing or cut short
}

func readJobFile(dir string) (f jobFile, err error) {
	if f.path, err = store.Current(dir, job.FileName); err != nil {
		return f, err
	}
	if f.text, err = disk.ReadFile(f.path); err != nil && !disk.IsAbsent(err) {
		return f, err
	}
	// A user who deletes the tables after the model's text has made another job, and lost nothing.
	if bytes.Count(f.text, []byte("'''")) >= 2 && bytes.HasSuffix(f.text, []byte("\n")) {
		return f, nil
	}
	if whole := storedJob(dir); len(f.text) < len(whole) && bytes.HasPrefix(whole, f.text) {
		f.text, f.lost = whole, true
	}
	return f, nil
}

// storedJob returns the job file that the stores in dir call for, if they can tell.
func storedJob(dir string) []byte {
	if s, err := store.Open(dir); err == nil {
		var text bytes.Buffer
		if plan, err := job.FromSpec(&s.Spec); err != nil || plan.Job.Write(&text) != nil {
			return nil
		}
		return text.Bytes()
	}
	entries, _ := disk.ReadDir(dir) // a folder that cannot be listed cannot tell
	for _, entry := range entries {
		if !strings.Contains(entry.Name(), "=") {
			continue
		}
		if s, err := store.Open(filepath.Join(dir, entry.Name())); err == nil {
			if f, _ := readFinished(s); f.SeriesJob != "" {
				return []byte(f.SeriesJob)
			}
		}
	}
	return nil
}

func (f jobFile) isGenerated() bool { return job.IsGenerated(f.text) }

// series returns the series whose folder holds f, or nil.
func (f jobFile) series() *job.Series {
	if !f.isGenerated() {
		return nil
	}
	file, err := job.Parse(f.path, f.text)
	if err != nil {
		return nil
	}
	return file.Series
}

// SeriesIn returns the series whose folder dir is.
func SeriesIn(dir string) (*job.Series, bool) {
	f, _ := readJobFile(dir) // one that cannot be read names no series
	series := f.series()
	return series, series != nil
}

// ReadJob is job.ReadFile, but it also finds the job of a result whose own file is
// lost, or is being moved into place.
func ReadJob(path string) (job.File, error) {
	dir := filepath.Dir(path)
	if filepath.Base(dir) == store.NextFolder && disk.Absent(dir) { // it has replaced the old result
		dir = filepath.Dir(dir)
	}
	if filepath.Base(path) == job.FileName {
		if f, err := readJobFile(dir); err == nil && f.text != nil {
			return job.Parse(f.path, f.text)
		}
	}
	return job.ReadFile(path)
}

// Open is store.Open, but if the store has lost its settings, it takes them from the
// job file. That saves a store of the first release, which has no copy of them.
func Open(dir string, work func(*job.Plan) tiles.Work) (*store.Store, error) {
	s, err := store.Open(dir)
	if !errors.Is(err, store.ErrNoSettings) {
		return s, err
	}
	file, fileErr := job.ReadFile(filepath.Join(dir, job.FileName))
	if fileErr != nil || !file.Generated || file.Series != nil {
		return nil, err
	}
	plan, planErr := file.Resolve()
	if planErr != nil {
		return nil, err
	}
	spec := plan.Spec()
	work(plan).Layout(&spec)
	spec.MethodVersion = file.MethodVersion
	if s, asErr := store.OpenAs(dir, spec); asErr == nil {
		return s, nil
	}
	return nil, err
}
