package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// A result that is to replace another is made whole in a folder of its own, within
// the old one's. Renaming that folder is the one step in which the new result takes
// the old one's place. Its files are then moved up one by one. Until they all are,
// Current finds them where they wait, and Recover can take up the move at any point.

const (
	// NextFolder holds a replacement that is not yet whole.
	NextFolder = "_dynatlas.next"

	// readyFolder holds a whole replacement that is being moved into place.
	readyFolder = "_dynatlas.ready"

	// obsoleteList, in readyFolder, names what is still to be removed of the old result.
	obsoleteList = ".obsolete.json"
)

// Current returns the path of the file or store that is called name in the result's folder dir.
func Current(dir, name string) (string, error) {
	dir = filepath.Clean(dir)
	inSeries := filepath.Join(filepath.Dir(dir), readyFolder, filepath.Base(dir))
	for _, ready := range []string{filepath.Join(dir, readyFolder), inSeries} {
		path := filepath.Join(ready, name)
		if _, err := disk.Stat(path); !disk.IsAbsent(err) && !errors.Is(err, fs.ErrPermission) {
			return path, err
		}
	}
	return filepath.Join(dir, name), nil
}

// Replace puts the result that is in the NextFolder of dir in the place of the old
// one. obsolete lists the old one's stores, files and folders, by their paths from
// dir. A folder among them goes only if it has become empty.
func Replace(dir string, obsolete []string) error {
	next := filepath.Join(dir, NextFolder)
	if err := writeJSON(filepath.Join(next, obsoleteList), obsolete); err != nil {
		return err
	}
	err := disk.SyncTree(next)
	if err == nil {
		err = disk.Rename(next, filepath.Join(dir, readyFolder))
	}
	if err != nil {
		return disk.WriteError(dir, err)
	}
	disk.SyncDir(dir)
	if _, err = Recover(dir); err != nil { // once more, since other programs cannot read the result meanwhile
		_, err = Recover(dir)
	}
	return err
}

// Recover completes a replacement in dir that was cut short, and reports whether
// there was one. No other run may be at work there.
func Recover(dir string) (bool, error) {
	ready := filepath.Join(dir, readyFolder)
	if _, err := disk.Stat(ready); disk.IsAbsent(err) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	err := removeObsolete(dir, ready)
	if err == nil {
		err = moveUp(dir, ready)
	}
	if err == nil {
		disk.SyncDir(dir)
		err = disk.RemoveAll(ready)
	}
	if err != nil {
		return true, fmt.Errorf("the new result is whole, but part of it is still in %s: %w; close what has %s open, and repeat the command", ready, err, dir)
	}
	return true, nil
}

func removeObsolete(dir, ready string) error {
	list := filepath.Join(ready, obsoleteList)
	text, err := disk.ReadFile(list)
	if disk.IsAbsent(err) {
		return nil
	}
	var names []string
	if err == nil {
		err = json.Unmarshal(text, &names)
	}
	if err != nil {
		return err
	}
	for _, name := range names {
		path := filepath.Join(dir, name)
		info, err := disk.Stat(path)
		switch {
		case disk.IsAbsent(err) || !filepath.IsLocal(name):
			continue
		case err != nil:
		case filepath.Base(name) == Folder:
			if _, err = disk.Stat(filepath.Join(ready, name)); disk.IsAbsent(err) { // or else it stays until its successor comes
				err = disk.Rename(path, disk.TemporaryName(ready))
			}
		case info.IsDir():
			_ = disk.Remove(path) // fails, as it should, if the user keeps anything there
		default:
			err = disk.Remove(path)
		}
		if err != nil {
			return err
		}
	}
	// The list must be gone before any new file takes a name that is on it.
	defer disk.SyncDir(ready)
	return disk.Remove(list)
}

func moveUp(dir, ready string) error {
	return disk.Walk(ready, func(name string, entry fs.DirEntry) error {
		to := filepath.Join(dir, name)
		switch {
		case disk.IsTemporary(name):
			return fs.SkipDir
		case entry.Name() == Folder:
			if !disk.Absent(to) {
				if err := disk.Rename(to, disk.TemporaryName(ready)); err != nil {
					return err
				}
			}
		case entry.IsDir():
			return disk.MkdirAll(to)
		}
		if err := disk.Rename(filepath.Join(ready, name), to); err != nil {
			return err
		}
		return fs.SkipDir
	})
}

// Discard removes the unfinished replacement in dir, if there is one.
func Discard(dir string) error {
	next := filepath.Join(dir, NextFolder)
	if disk.Absent(next) {
		return nil
	}
	// Rename first, so that a kill leaves no half of a store.
	doomed := disk.TemporaryName(dir)
	if err := disk.Rename(next, doomed); err != nil {
		return disk.WriteError(next, err)
	}
	return disk.WriteError(next, disk.RemoveAll(doomed))
}
