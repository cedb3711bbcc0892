package disk

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// WriteFile replaces path with what write produces, or leaves it as it was. It
// creates the folder if need be, and first clears it of what killed writers left.
// Failures of the disk are explained as by WriteError, and other errors of write
// are returned as they are.
func WriteFile(path string, write func(io.Writer) error) error {
	Sweep(filepath.Dir(path))
	for {
		file, err := createBeside(path)
		if err != nil {
			return err
		}
		release, held := hold(file)
		if !held { // another process's Sweep came between
			_ = file.Close()
			continue
		}
		defer release()
		staged, err := fill(file, path, write)
		if err != nil {
			return err
		}
		return staged.Commit()
	}
}

// Staged is a file that is whole on the disk, but not yet under its name.
// Nothing keeps Sweep from it, so its folder must be one that is not swept.
type Staged struct{ temporary, path string }

// Stage writes the file that is to become path.
func Stage(path string, data []byte) (*Staged, error) {
	file, err := createBeside(path)
	if err != nil {
		return nil, err
	}
	return fill(file, path, func(w io.Writer) error {
		_, err := w.Write(data[transferBulk(file, data, file.Write):])
		return err
	})
}

// Commit gives the file its name.
func (s *Staged) Commit() error {
	err := Rename(s.temporary, s.path)
	if err != nil {
		s.Discard()
	}
	return WriteError(s.path, err)
}

// Discard removes the file.
func (s *Staged) Discard() {
	_ = Remove(s.temporary) // a later run sweeps up what is left
}

func createBeside(path string) (*os.File, error) {
	create := func(name string) (*os.File, error) {
		return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	dir := filepath.Dir(path)
	file, err := query("create", TemporaryName(dir), create)
	if errors.Is(err, fs.ErrNotExist) {
		if err = MkdirAll(dir); err == nil {
			file, err = query("create", TemporaryName(dir), create)
		}
	}
	return file, WriteError(path, err)
}

type fileWriter struct{ file *os.File }

func (w fileWriter) Write(data []byte) (int, error) {
	return query("write", w.file.Name(), func(string) (int, error) { return w.file.Write(data) })
}

// fill writes, syncs and closes a temporary file.
func fill(file *os.File, path string, write func(io.Writer) error) (*Staged, error) {
	buffer := bufio.NewWriterSize(fileWriter{file}, 32<<10)
	err := write(buffer)
	// The buffer remembers a failure of the disk, whatever write made of it.
	diskErr := buffer.Flush()
	if err == nil && diskErr == nil {
		diskErr = flush(file.Name(), file.Sync)
	}
	if diskErr = errors.Join(diskErr, permit("close", file.Name()), file.Close()); diskErr != nil {
		err = WriteError(path, diskErr)
	}
	staged := &Staged{file.Name(), path}
	if err != nil {
		staged.Discard()
		return nil, err
	}
	return staged, nil
}

// WriteError explains a failure to write path, and adds the remedy where there
// is one. It returns nil for a nil err.
func WriteError(path string, err error) error {
	if err == nil {
		return nil
	}
	// The wrappers name a temporary file, which would only confuse.
	var errno syscall.Errno
	if errors.As(err, &errno) {
		err = errno
	}
	switch {
	case isDiskFull(err):
		return fmt.Errorf("cannot write %s: %w; the disk is full, so free some space and repeat the command: what was finished is kept", path, err)
	case IsReadOnly(err):
		return fmt.Errorf("cannot write %s: %w; make the folder writable, or choose another with -o", path, err)
	case errors.Is(err, syscall.ENOTDIR):
		return fmt.Errorf("cannot write %s: %w; a file is in the way, so choose another place with -o", path, err)
	case errors.Is(err, syscall.EFBIG):
		return fmt.Errorf("cannot write %s: %w; raise the limit on the size of files (ulimit -f), or use another disk", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
