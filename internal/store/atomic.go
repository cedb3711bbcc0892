package store

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// temporaryPrefix starts the name of whatever is not yet whole.
const temporaryPrefix = ".dynatlas-tmp-"

// temporaryName returns a name in dir that no process on any host shares.
func temporaryName(dir string) string { return filepath.Join(dir, temporaryPrefix+rand.Text()) }

func isTemporary(name string) bool { return strings.HasPrefix(name, temporaryPrefix) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// WriteFile replaces path with what write produces, or leaves it as it was. It
// creates the folder if need be. Failures of the disk are explained as by
// WriteError, and other errors of write are returned as they are.
func WriteFile(path string, write func(io.Writer) error) error {
	temporary, err := stage(path, write)
	if err != nil {
		return err
	}
	return commit(temporary, path)
}

func writeBytes(path string, data []byte) error { return WriteFile(path, contents(data)) }

func contents(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// stage writes and syncs a temporary file beside path, and returns its name.
func stage(path string, write func(io.Writer) error) (string, error) {
	dir := filepath.Dir(path)
	temporary := temporaryName(dir)
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	file, err := os.OpenFile(temporary, flags, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		if err = os.MkdirAll(dir, 0o777); err == nil {
			file, err = os.OpenFile(temporary, flags, 0o666)
		}
	}
	if err != nil {
		return "", WriteError(path, err)
	}
	buffer := bufio.NewWriterSize(file, 32<<10)
	err = write(buffer)
	// The buffer remembers a failure of the disk, whatever write made of it.
	diskErr := buffer.Flush()
	if err == nil && diskErr == nil {
		diskErr = file.Sync()
	}
	if diskErr = errors.Join(diskErr, file.Close()); diskErr != nil {
		err = WriteError(path, diskErr)
	}
	if err != nil {
		_ = os.Remove(temporary) // Finish sweeps up what is left
		return "", err
	}
	return temporary, nil
}

func commit(temporary, path string) error {
	err := os.Rename(temporary, path)
	if err != nil {
		_ = os.Remove(temporary) // Finish sweeps up what is left
	}
	return WriteError(path, err)
}

// syncDir makes the names in dir outlast a power cut, where the system can.
func syncDir(dir string) {
	if file, err := os.Open(dir); err == nil {
		_ = file.Sync() // Windows and some network file systems refuse
		_ = file.Close()
	}
}
