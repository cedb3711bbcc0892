package runner

import (
	"bytes"
	"encoding/json"
	"io"
	"path/filepath"
	"strings"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// finished is the document that is written last, so that a run cut short while it
// merges or draws still counts as unfinished. It lists what was written beside the store.
type finished struct {
	Figures   []string `json:"figures"`              // relative to the result's folder
	Tables    []string `json:"tables,omitempty"`     // likewise
	SeriesJob string   `json:"series_job,omitempty"` // the job file of the series that the atlas is part of
}

func (r *run) markFinished(a *Atlas) error {
	f, _ := readFinished(a.Store)
	if r.Draw != nil {
		f.Figures = nil
	}
	for _, path := range r.Figures {
		own := filepath.Dir(path) == filepath.Clean(a.Store.Dir) || filepath.Dir(path) == filepath.Clean(r.Folder) // and not another atlas's
		if relative, err := filepath.Rel(a.Store.Dir, path); err == nil && own {
			f.Figures = append(f.Figures, filepath.ToSlash(relative))
		}
	}
	if r.Tables != nil && !isOutdated(a.Store) {
		f.Tables = r.Tables(&a.spec)
	}
	if r.job.Series != nil {
		var text strings.Builder
		if err := r.job.Write(&text); err != nil {
			return err
		}
		f.SeriesJob = text.String()
	}
	data, err := json.Marshal(f)
	if old, _ := a.Store.ReadDocument(store.FinishedDocument); err != nil || bytes.Equal(old, data) {
		return err
	}
	return a.Store.WriteDocument(store.FinishedDocument, data)
}

func readFinished(s *store.Store) (f finished, ok bool) {
	data, err := s.ReadDocument(store.FinishedDocument)
	return f, err == nil && json.Unmarshal(data, &f) == nil
}

// LostFiles returns the paths of the figures, tables and job files of the result
// in dir that are missing or cut short. A run writes them again.
func LostFiles(dir string, atlases []*Atlas) []string {
	var paths []string
	seen := map[string]bool{}
	add := func(lost ...string) {
		for _, path := range lost {
			if !seen[path] {
				seen[path], paths = true, append(paths, path)
			}
		}
	}
	addJobFile := func(dir string) {
		if f, _ := readJobFile(dir); f.lost {
			add(filepath.Join(dir, job.FileName))
		}
	}
	addJobFile(dir)
	for _, a := range atlases {
		f, _ := readFinished(a.Store)
		addJobFile(a.Store.Dir)
		add(lostAmong(a.Store.Dir, f.Figures)...)
		add(lostAmong(a.Store.Dir, f.Tables)...)
	}
	return paths
}

// endings are the last bytes of a whole file of each type that a run writes.
var endings = map[string]string{".png": "IEND\xae\x42\x60\x82", ".csv": "\n"}

// lostAmong returns the paths of those files that are missing or cut short. Their
// contents may have changed, since plot draws under the same names.
func lostAmong(dir string, names []string) (lost []string) {
	for _, name := range names {
		path := filepath.Join(dir, name)
		if current, _ := store.Current(filepath.Dir(path), filepath.Base(path)); !endsIn(current, endings[filepath.Ext(name)]) {
			lost = append(lost, path)
		}
	}
	return lost
}

func endsIn(path, ending string) bool {
	file, err := disk.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	if _, err := file.Seek(-int64(len(ending)), io.SeekEnd); err != nil {
		return false
	}
	last, err := io.ReadAll(file)
	return err == nil && string(last) == ending
}
