package export

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Target checks that a file of about so many bytes may be written at path, and
// returns what writes it. If to is not nil, that is written to instead.
func Target(to io.Writer, path, format string, bytes int64, force bool) (func(func(io.Writer) error) error, error) {
	if to != nil {
		return func(write func(io.Writer) error) error { return write(to) }, nil
	}
	switch info, err := os.Stat(path); {
	case path == "" || os.IsPathSeparator(path[len(path)-1]) || err == nil && info.IsDir():
		return nil, usage.Errorf("-o needs the name of a file, such as %s", filepath.Join(path, "atlas."+format))
	case err == nil && !info.Mode().IsRegular(): // a pipe or a device, which a rename would replace
		return func(write func(io.Writer) error) error {
			file, err := os.OpenFile(path, os.O_WRONLY, 0)
			if err != nil {
				return store.WriteError(path, err)
			}
			return errors.Join(write(file), file.Close())
		}, nil
	case err == nil && !force:
		return nil, usage.Errorf("%s exists; choose another name, or replace it with --force", path)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return func(write func(io.Writer) error) error { return store.WriteFile(path, write) },
		usage.Wrap(store.CheckRoom(filepath.Dir(path), bytes))
}
