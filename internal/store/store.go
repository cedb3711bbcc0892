// Package store keeps an atlas on disk, as a Zarr v3 group in DIR/atlas.zarr.
//
// Any number of goroutines and processes may write one store at once, with no
// locks: every file appears by a rename, and a tile's bytes do not depend on
// who computed it. docs/store.md describes the layout.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Folder is the name of the store within a result's folder.
const Folder = "atlas.zarr"

// Store is an open atlas. It holds no files open, and is safe for concurrent use.
type Store struct {
	Spec
	Tiles Tiling
	Dir   string // the result's folder, which holds Folder

	skipped   map[int]bool // tiles that read as pending
	underived map[int]bool // tiles whose Derived arrays read as unwritten
}

func (s *Store) root() string { return filepath.Join(s.Dir, Folder) }

func jobFile(dir string) string { return filepath.Join(dir, "job.toml") }

// Create makes the store of spec in dir, or opens the one that is there. If
// that has other settings, Labels aside, the error is a *MismatchError. Of
// processes that race, one creates the store and the others open it.
func Create(dir string, spec Spec) (*Store, error) {
	if spec.Y.Name == "" {
		spec.Y = Axis{Hi: float64(spec.Y.Size), Size: spec.Y.Size}
	}
	if err := spec.check(); err != nil {
		return nil, err
	}
	s, err := open(dir)
	if errors.Is(err, ErrNoStore) {
		if err := create(&Store{Spec: spec, Tiles: spec.Tiling(), Dir: dir}); err != nil {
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

// create builds the store under a temporary name and renames it. That fails,
// harmlessly, if another process was first.
func create(s *Store) error {
	temporary := temporaryName(s.Dir)
	if err := os.MkdirAll(temporary, 0o777); err != nil {
		return WriteError(s.root(), err)
	}
	defer func() { _ = os.RemoveAll(temporary) }() // Finish sweeps up what is left
	err := s.writeMetadata(temporary)
	if err == nil {
		removeIfEmpty(s.root())
		err = os.Rename(temporary, s.root())
		syncDir(s.Dir)
	}
	if exists(filepath.Join(s.root(), metadataFile)) {
		return nil
	}
	return WriteError(s.root(), err)
}

func removeIfEmpty(dir string) {
	if info, err := os.Lstat(dir); err == nil && info.IsDir() {
		_ = os.Remove(dir) // fails unless it is empty
	}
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
	root := filepath.Join(dir, Folder)
	// List first: a store appears whole, so a folder with entries has its metadata.
	entries, err := os.ReadDir(root)
	if len(entries) == 0 && !errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%s %w: there is no %s; `dynatlas map MODEL -o DIR` makes one", dir, ErrNoStore, filepath.Join(root, metadataFile))
	}
	text, err := os.ReadFile(filepath.Join(root, metadataFile))
	if err != nil {
		return nil, fmt.Errorf("%s %w: %w", root, ErrUnreadable, err)
	}
	return parseRoot(dir, text)
}

func parseRoot(dir string, text []byte) (*Store, error) {
	root := filepath.Join(dir, Folder)
	unreadable := func(cause error) error {
		return fmt.Errorf("%s %w: %s: %w; restore that file, or compute the atlas again with --force", root, ErrUnreadable, metadataFile, cause)
	}
	// The version comes first, since a newer format may change all else.
	var head struct {
		Attributes struct {
			FormatVersion int `json:"format_version"`
		}
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return nil, unreadable(err)
	}
	switch version := head.Attributes.FormatVersion; {
	case version > FormatVersion:
		return nil, fmt.Errorf("%s %w: its format is version %d, and this one reads up to %d; upgrade dynatlas", root, ErrNewerFormat, version, FormatVersion)
	case version < 1:
		return nil, fmt.Errorf("%s %w: dynatlas did not write it", root, ErrUnreadable)
	}
	var group struct{ Attributes attributes }
	if err := json.Unmarshal(text, &group); err != nil {
		return nil, unreadable(err)
	}
	a := group.Attributes
	if err := a.check(); err != nil {
		return nil, unreadable(err)
	}
	tiles := Tiling{Size: image.Pt(a.X.Size, a.Y.Size), Tile: image.Pt(a.Tile[0], a.Tile[1])}
	if !tiles.plausible() {
		return nil, unreadable(fmt.Errorf("tiles of %dx%d do not suit the atlas", a.Tile[0], a.Tile[1]))
	}
	return &Store{Spec: a.Spec, Tiles: tiles, Dir: dir}, nil
}

// plausible bounds the memory that a store's metadata can make a reader take.
func (t Tiling) plausible() bool {
	const mostTiles = 1 << 21
	return t.Tile.Sub(image.Pt(1, 1)).In(t.Bounds()) && t.Tile.X*t.Tile.Y <= largestTile && t.Count() <= mostTiles
}

// Finish completes a store whose tiles are all done: it lists the devices in the
// root's attributes, and removes what killed writers left. Shards do not call it.
func (s *Store) Finish() error {
	if err := s.publishDevices(); err != nil {
		return err
	}
	entries, err := os.ReadDir(s.Dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if isTemporary(entry.Name()) {
			_ = os.RemoveAll(filepath.Join(s.Dir, entry.Name())) // it only takes up room
		}
	}
	return filepath.WalkDir(s.root(), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && isTemporary(entry.Name()) {
			_ = os.Remove(path) // likewise
		}
		return nil
	})
}

// Remove deletes the store in dir, if there is one, and nothing else. It
// refuses one that holds anything that dynatlas did not write.
func Remove(dir string) error {
	root := filepath.Join(dir, Folder)
	s, err := open(dir)
	if errors.Is(err, ErrNoStore) {
		return nil
	}
	if s == nil && !exists(filepath.Join(root, sideGroup)) {
		return fmt.Errorf("%s was not written by dynatlas; move it away, or choose another folder", root)
	}
	entries, err := os.ReadDir(root)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		ours := name == metadataFile || strings.HasPrefix(name, ".") || entry.IsDir() && (s == nil || s.nodes()[name] != nil)
		if !ours {
			return fmt.Errorf("%s was not written by dynatlas; move it out of the store, or choose another folder", filepath.Join(root, name))
		}
	}
	// Rename first, so that a kill leaves no half of a store.
	doomed := temporaryName(dir)
	if err := os.Rename(root, doomed); err != nil {
		return WriteError(root, err)
	}
	return WriteError(root, os.RemoveAll(doomed))
}
