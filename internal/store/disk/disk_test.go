package disk

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tempDir is t.TempDir, whose own removal fails under Wine.
func tempDir(t *testing.T) string {
	dir := t.TempDir()
	t.Cleanup(func() { check(t, RemoveAll(filepath.Dir(dir))) })
	return dir
}

func nothing(io.Writer) error { return nil }

func TestAWriteClearsUpAfterDeadWritersOnly(t *testing.T) {
	dir := tempDir(t)
	elsewhere := filepath.Join(dir, temporaryPrefix+"A@another")
	files := []struct {
		path  string
		age   time.Duration
		stays bool
	}{
		{TemporaryName(dir), time.Minute, false},
		{filepath.Join(dir, temporaryPrefix+"OFTHEFIRSTRELEASE"), time.Minute, false},
		{elsewhere, time.Minute, true},
		{elsewhere + "2", 2 * abandonedAfter, false},
		{filepath.Join(dir, ".mine"), 2 * abandonedAfter, true},
	}
	for _, f := range files {
		check(t, os.WriteFile(f.path, nil, 0o666))
		check(t, os.Chtimes(f.path, time.Time{}, time.Now().Add(-f.age)))
	}
	// The inner write sweeps while the outer one is under way, and again just before its rename.
	defer Intercept(func(operation, _ string) error {
		if operation == "rename" {
			Sweep(dir)
		}
		return nil
	})()
	check(t, WriteFile(filepath.Join(dir, "outer"), func(io.Writer) error { return WriteFile(filepath.Join(dir, "inner"), nothing) }))
	for _, f := range files {
		if Absent(f.path) == f.stays {
			t.Errorf("%+v: wrong", f)
		}
	}
}

func TestAFailedWriteLeavesTheOldFileAndNoOther(t *testing.T) {
	path, cause := filepath.Join(tempDir(t), "file"), errors.New("no data")
	check(t, os.WriteFile(path, []byte("old"), 0o666))
	err := WriteFile(path, func(io.Writer) error { return cause })
	data, _ := ReadFile(path)
	if entries, _ := ReadDir(filepath.Dir(path)); !errors.Is(err, cause) || string(data) != "old" || len(entries) != 1 {
		t.Errorf("%v, with %q among %d files", err, data, len(entries))
	}
}

func TestASharedLockLastsUntilItsLastHolderLeaves(t *testing.T) {
	dir := tempDir(t)
	first, err := Lock(dir, true)
	check(t, err)
	second, err := Lock(dir, true)
	check(t, err)
	first()
	if _, err := Lock(dir, false); !errors.Is(err, ErrLocked) {
		t.Errorf("got %v while the lock is shared", err)
	}
	second()
	if !Absent(filepath.Join(dir, lockFile)) {
		t.Error("the lock's file is left")
	}
	check(t, os.WriteFile(filepath.Join(dir, lockFile), nil, 0o666)) // as a kill leaves it
	alone, err := Lock(dir, false)
	check(t, err)
	alone()
}

func TestRemoveAllFollowsNoLink(t *testing.T) {
	kept, doomed := tempDir(t), filepath.Join(tempDir(t), "doomed")
	check(t, WriteFile(filepath.Join(kept, "file"), nothing))
	check(t, WriteFile(filepath.Join(doomed, "deep/file"), nothing))
	if err := os.Symlink(kept, filepath.Join(doomed, "link")); err != nil {
		t.Skip(err)
	}
	if err := RemoveAll(doomed); err != nil || !Absent(doomed) || Absent(filepath.Join(kept, "file")) {
		t.Errorf("the wrong files are left (%v)", err)
	}
}
