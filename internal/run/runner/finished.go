package runner

import (
	"encoding/json"
	"path/filepath"

	"github.com/dynatlas/dynatlas/internal/store"
)

// finishedDocument is written last, so that a run cut short while it merges or
// draws still counts as unfinished. It lists the figures that were drawn.
const finishedDocument = "finished.json"

type finished struct {
	Figures []string `json:"figures"` // relative to the result's folder
}

func markFinished(s *store.Store, figures []string) error {
	var f finished
	for _, path := range figures {
		if relative, err := filepath.Rel(s.Dir, path); err == nil {
			f.Figures = append(f.Figures, filepath.ToSlash(relative))
		}
	}
	data, err := json.Marshal(f)
	if err != nil {
		return err
	}
	return s.WriteDocument(finishedDocument, data)
}

func readFinished(s *store.Store) (f finished, ok bool) {
	data, err := s.ReadDocument(finishedDocument)
	return f, err == nil && json.Unmarshal(data, &f) == nil
}

func isFinished(s *store.Store) bool {
	_, ok := readFinished(s)
	return ok
}

// hasFigures reports whether a run drew the figures of s, and all are still there.
func hasFigures(s *store.Store) bool {
	f, _ := readFinished(s)
	for _, name := range f.Figures {
		if !exists(filepath.Join(s.Dir, name)) {
			return false
		}
	}
	return len(f.Figures) > 0
}
