package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/store/disk"
)

var (
	// chunkName matches a file of an array, by its path from the array's folder.
	chunkName = regexp.MustCompile(`^c(/\d+){1,2}$`)

	// litter matches what desktops and file servers leave in any folder.
	litter = regexp.MustCompile(`(?i)^(desktop\.ini|thumbs\.db|\.ds_store|\.directory|\._.*|\.nfs.*|\.fuse_hidden.*)$`)
)

// CheckOurs returns an error unless dynatlas wrote all of the store in dir, which
// may then be removed. The store may be absent, or too damaged to open.
func CheckOurs(dir string) error {
	s, err := open(dir)
	switch {
	case errors.Is(err, ErrNoStore):
		if info, err := disk.Stat(filepath.Join(dir, Folder)); err == nil && info.Mode().IsRegular() {
			return notOurs(filepath.Join(dir, Folder), "move it away")
		}
		return nil
	case errors.Is(err, ErrForeign) || err == nil && s.foreign:
		return notOurs(filepath.Join(dir, Folder), "move it away")
	case err == nil && len(s.rewritten) > 0: // it may hold the user's attributes, or the user's values
		return notOurs(s.path(slices.Min(slices.Collect(maps.Keys(s.rewritten))), metadataFile), "delete it")
	case err != nil:
		s = &Store{Dir: dir, root: filepath.Join(dir, Folder)}
	}
	err = disk.Walk(s.root, func(name string, entry fs.DirEntry) error {
		if disk.IsTemporary(name) || litter.MatchString(path.Base(name)) {
			return fs.SkipDir
		}
		if ours, err := s.wrote(name, entry); err != nil || ours {
			return err
		}
		if !disk.Absent(s.path(name, metadataFile)) {
			return notOurs("the array "+s.path(name), "move it out of the store")
		}
		return notOurs(s.path(name), "move it out of the store")
	})
	if err != nil {
		return err
	}
	return s.checkAttributes()
}

func notOurs(what, remedy string) error {
	return fmt.Errorf("%s was not written by dynatlas, which therefore will not replace it; %s, or choose another folder", what, remedy)
}

// wrote reports whether dynatlas made a file or folder of the store, by its path from the root.
func (s *Store) wrote(name string, entry fs.DirEntry) (bool, error) {
	node, rest, below := strings.Cut(name, "/")
	switch {
	case below:
		return entry.IsDir() || rest == metadataFile || chunkName.MatchString(rest) || node == sideGroup && documentOf(rest) != "", nil
	case !entry.IsDir():
		return name == metadataFile, nil
	case s.Arrays != nil:
		return s.nodes()[name] != nil, nil
	}
	// With the settings lost, only the array's own metadata can tell.
	text, err := disk.ReadFile(s.path(name, metadataFile))
	if err != nil && !disk.IsAbsent(err) {
		return false, err
	}
	return isOurSpelling(text) || !json.Valid(text), nil
}

// checkAttributes refuses a root group that has attributes of a user's.
func (s *Store) checkAttributes() error {
	_, attributes, _, err := s.readRoot()
	if err != nil || s.Arrays == nil && attributes["format_version"] != nil { // of another format, which may have more
		return err
	}
	ours, err := members(s.attributes([]Device{{}}))
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(attributes)) {
		if ours[key] == nil {
			return notOurs(fmt.Sprintf("the attribute %q of %s", key, s.root), "delete it")
		}
	}
	return nil
}
