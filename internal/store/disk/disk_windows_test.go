package disk

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestARenameOutwaitsAReader(t *testing.T) {
	path := filepath.Join(tempDir(t), "file")
	check(t, WriteFile(path, nothing))
	reader, err := Open(path)
	check(t, err)
	staged, err := Stage(path, []byte("new"))
	check(t, err)
	if os.Rename(staged.temporary, path) == nil {
		t.Fatal("the reader does not block a rename")
	}
	time.AfterFunc(50*time.Millisecond, func() { _ = reader.Close() })
	check(t, staged.Commit())
}
