package store

import (
	"encoding/json"
	"io/fs"
	"slices"

	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// Audit returns the files, chunks of tiles aside, that are missing or damaged.
func (s *Store) Audit() ([]*DamageError, error) {
	var flaws []*DamageError
	err := s.audit(func(flaw *DamageError, _ func() error) error {
		flaws = append(flaws, flaw)
		return nil
	})
	return flaws, err
}

// Mend restores the files that Audit names, and the root's attributes. A document
// that is lost with its spare is removed, for the work that made it to make again.
// The arrays of s must have their descriptions.
func (s *Store) Mend() error {
	if err := s.beginWrite(); err != nil {
		return err
	}
	if err := s.audit(func(_ *DamageError, mend func() error) error { return mend() }); err != nil {
		return err
	}
	return s.Publish()
}

// audit calls found with each flaw, and with what mends it.
func (s *Store) audit(found func(flaw *DamageError, mend func() error) error) error {
	if s.foreign { // Open has checked its arrays, and it need have no documents
		return nil
	}
	for name, node := range s.nodes() {
		path := s.path(name, metadataFile)
		text, err := disk.ReadFile(path)
		if err == nil && json.Unmarshal(text, &object{}) != nil {
			err = errNotJSON
		} else if err != nil && !disk.IsAbsent(err) {
			return err
		}
		if err != nil {
			if err := found(s.damage(path, err), func() error { return writeJSON(path, node) }); err != nil {
				return err
			}
		}
	}
	for name, axis := range s.axes() {
		path := s.coordinatePath(name)
		if err := loadChunk(Bytes(make([]float64, axis.Size)), path, false); isFailure(err) {
			return err
		} else if err != nil {
			if err := found(s.damage(path, err), func() error { return s.writeCoordinate(name) }); err != nil {
				return err
			}
		}
	}
	if err := s.auditDocuments(found); err != nil {
		return err
	}
	_, _, damage, err := s.readRoot()
	if damage != nil {
		return found(damage, s.Publish)
	}
	return err
}

func (s *Store) auditDocuments(found func(flaw *DamageError, mend func() error) error) error {
	names, err := s.Documents("")
	if err != nil {
		return err
	}
	hasSpares := slices.Contains(names, settingsDocument)
	for _, name := range names {
		sound, flaws, err := s.auditDocument(name, hasSpares)
		for _, flaw := range flaws {
			if err == nil {
				err = found(flaw, func() error { return s.restoreDocument(name, sound) })
			}
		}
		if err != nil {
			return err
		}
	}
	if !s.Has(Basin) || !slices.Contains(names, FinishedDocument) {
		return nil
	}
	// Only merging the basins again can make these.
	catalogues, err := s.Documents("catalogues")
	for name, lost := range map[string]bool{"basins.json": !slices.Contains(names, "basins.json"), "catalogues": len(catalogues) == 0} {
		if lost && err == nil {
			err = found(s.damage(s.documentPath(name), fs.ErrNotExist), func() error { return nil })
		}
	}
	return err
}

func (s *Store) restoreDocument(name string, sound []byte) error {
	switch {
	case json.Valid(sound):
		return s.writeDocument(name, sound)
	case name == settingsDocument:
		return s.copySettings()
	}
	for _, path := range []string{s.sparePath(name), s.documentPath(name)} {
		if err := disk.Remove(path); err != nil {
			return disk.WriteError(path, err)
		}
	}
	return nil
}
