// Package store keeps an atlas on disk, as a Zarr v3 group in DIR/atlas.zarr.
//
// Any number of goroutines and processes may write one store at once: every file
// appears by a rename, and a tile's bytes do not depend on who computed it.
// docs/store.md describes the layout.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store/disk"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Folder is the name of the store within a result's folder.
const Folder = "atlas.zarr"

// Store is an open atlas. It holds no files open, and is safe for concurrent use.
type Store struct {
	Spec
	Tiles Tiling
	Dir   string // the result's folder, which holds Folder

	root           string
	xName, yName   string          // of the coordinate arrays
	attributesLost bool            // the root group no longer holds the settings
	rewritten      map[string]bool // arrays whose metadata another program wrote
	foreign        bool            // another program wrote the whole store

	draft   bool                         // it was not on the disk when it was made
	prepare func() error                 // comes before each write
	seen    *atomic.Pointer[fs.FileInfo] // the root's metadata, when last known to be of this atlas
	ledger  *Ledger                      // nil but during a run

	skipped   map[int]bool // tiles that read as pending
	underived map[int]bool // tiles whose Derived arrays read as unwritten
}

// Draft returns a store that is not yet on the disk, and holds no documents.
// Create must have made it by the first write; see BeforeWriting.
func Draft(dir string, spec Spec) (*Store, error) {
	if spec.Y.Name == "" {
		spec.Y = Axis{Hi: float64(spec.Y.Size), Size: spec.Y.Size}
	}
	if err := spec.check(); err != nil {
		return nil, err
	}
	s := &Store{Spec: spec, Tiles: spec.Tiling(), Dir: dir, root: filepath.Join(dir, Folder), draft: true, seen: new(atomic.Pointer[fs.FileInfo])}
	s.xName, s.yName = spec.Coordinates()
	return s, nil
}

// BeforeWriting returns a view of s that calls prepare once, before its first write.
func (s *Store) BeforeWriting(prepare func() error) *Store {
	view := *s
	view.prepare = sync.OnceValue(prepare)
	return &view
}

func (s *Store) isDraft() bool { return s.draft && s.seen.Load() == nil }

// Coordinates returns the names of the two coordinate arrays.
func (s *Store) Coordinates() (x, y string) {
	if s.xName == "" || s.yName == "" {
		return s.Spec.Coordinates()
	}
	return s.xName, s.yName
}

// Create makes the store of spec in dir, or opens the one that is there. If
// that has other settings, Labels aside, the error is a *MismatchError. Of
// processes that race, one creates the store and the others open it.
func Create(dir string, spec Spec) (*Store, error) {
	draft, err := Draft(dir, spec)
	if err != nil {
		return nil, err
	}
	s, err := open(dir)
	if errors.Is(err, ErrNoStore) {
		if err := draft.build(); err != nil {
			return nil, err
		}
		s, err = open(dir)
	}
	if err != nil {
		return nil, err
	}
	if differences := s.Differences(spec); len(differences) > 0 {
		return nil, &MismatchError{dir, differences}
	}
	return s, nil
}

// build makes the store under a temporary name and renames it. That fails,
// harmlessly, if another process was first.
func (s *Store) build() error {
	temporary := *s
	temporary.root = disk.TemporaryName(s.Dir)
	defer func() { _ = disk.RemoveAll(temporary.root) }() // Sweep removes what is left
	err := temporary.writeMetadata()
	if err == nil {
		if info, err := disk.Stat(s.root); err == nil && info.IsDir() {
			_ = disk.Remove(s.root) // fails unless it is empty
		}
		err = disk.Rename(temporary.root, s.root)
		disk.SyncDir(s.Dir)
	}
	if _, statErr := disk.Stat(s.path(metadataFile)); statErr == nil {
		return nil
	}
	return disk.WriteError(s.root, err)
}

func (s *Store) path(elements ...string) string {
	return filepath.Join(s.root, filepath.Join(elements...))
}

// Open opens the store in dir. It also takes the path of the store itself. The
// error wraps ErrNoStore, ErrNewerFormat or ErrUnreadable.
func Open(dir string) (*Store, error) {
	s, err := open(dir)
	if clean := filepath.Clean(dir); errors.Is(err, ErrNoStore) && filepath.Base(clean) == Folder {
		return open(filepath.Dir(clean))
	}
	return s, err
}

func open(dir string) (*Store, error) {
	s, err := openRoot(dir)
	if err != nil {
		return nil, err
	}
	return s.checked()
}

// openRoot reads the settings of the store in dir, and nothing of its arrays.
func openRoot(dir string) (*Store, error) {
	root, err := Current(dir, Folder)
	var entries []fs.DirEntry
	if err == nil {
		entries, err = disk.ReadDir(root)
	}
	s := &Store{Dir: dir, root: root, seen: new(atomic.Pointer[fs.FileInfo])}
	switch {
	case err != nil && !disk.IsAbsent(err):
		return nil, s.unreadable(err)
	case len(entries) == 0:
		return nil, fmt.Errorf("%s %w: there is no %s; `dynatlas map MODEL -o DIR` makes one", dir, ErrNoStore, s.path(metadataFile))
	}
	if err := s.readSettings(); err != nil {
		return nil, err
	}
	return s, nil
}

// OpenAs opens a store for which Open returned ErrNoSettings, and takes spec for
// its settings. If spec is of an older method, the arrays added since may be absent.
func OpenAs(dir string, spec Spec) (*Store, error) {
	var arrays []Array
	for _, a := range spec.Arrays {
		if spec.MethodVersion == orbit.MethodVersion || !disk.Absent(filepath.Join(dir, Folder, a.Name)) {
			arrays = append(arrays, a)
		}
	}
	spec.Arrays = arrays
	s, err := Draft(dir, spec)
	if err != nil {
		return nil, fmt.Errorf("%s %w: %w, and %w", filepath.Join(dir, Folder), ErrUnreadable, ErrNoSettings, err)
	}
	s.draft, s.attributesLost = false, true
	// Another release may have chosen other tiles.
	var class struct {
		Grid struct {
			Configuration struct {
				Shape [2]int `json:"chunk_shape"`
			}
		} `json:"chunk_grid"`
	}
	if text, err := disk.ReadFile(s.path(Class, metadataFile)); err == nil && isOurSpelling(text) && json.Unmarshal(text, &class) == nil {
		shape := class.Grid.Configuration.Shape
		if tiles := (Tiling{Size: s.Tiles.Size, Tile: image.Pt(shape[1], shape[0])}); tiles.plausible() {
			s.Tiles = tiles
		}
	}
	return s.checked()
}

func (s *Store) unreadable(cause error) error {
	return fmt.Errorf("%s %w: %w", s.root, ErrUnreadable, cause)
}

// Writable returns an error that wraps ErrForeign if another program wrote s.
// Such a store may be read, but is never changed.
func (s *Store) Writable() error {
	if s.foreign {
		return usage.Errorf("dynatlas does not change %s, since %w; %s", s.root, ErrForeign, leaveAlone)
	}
	return nil
}

// beginWrite comes before each change. It makes sure that the folder still holds
// this atlas, which no lock can promise: a user may remove it, and start another.
func (s *Store) beginWrite() error {
	if s.prepare != nil {
		if err := s.prepare(); err != nil {
			return err
		}
	}
	info, err := disk.Stat(s.path(metadataFile))
	if seen := s.seen.Load(); err == nil && seen != nil && isUnchanged(*seen, info) {
		return nil
	}
	now, openErr := openRoot(s.Dir)
	switch {
	case errors.Is(openErr, ErrNoSettings) && s.attributesLost:
	case errors.Is(openErr, ErrNoStore):
		return fmt.Errorf("%s was removed during the run", s.root)
	case openErr != nil:
		return openErr
	case now.root != s.root || now.Tiles != s.Tiles || len(now.Differences(s.Spec)) > 0:
		return fmt.Errorf("another run has replaced %s, so this one stops", s.root)
	}
	if err := s.Writable(); err != nil {
		return err
	}
	s.seen.Store(&info)
	return nil
}

func isUnchanged(then, now fs.FileInfo) bool {
	return then != nil && then.ModTime().Equal(now.ModTime()) && then.Size() == now.Size()
}

// Sweep removes what killed writers left in the result's folder dir and in its
// store. Call it only while no other run is at work there.
func Sweep(dir string) {
	disk.Sweep(dir)
	// What cannot be removed only takes up room.
	_ = disk.Walk(dir, func(name string, entry fs.DirEntry) error {
		inStore := name == Folder || strings.HasPrefix(name, Folder+"/")
		if disk.IsTemporary(name) && (inStore || entry.IsDir()) {
			_ = disk.RemoveAll(filepath.Join(dir, name))
		} else if inStore {
			return nil
		}
		return fs.SkipDir
	})
}
