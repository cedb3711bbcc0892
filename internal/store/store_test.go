package store

import (
	"errors"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

const released = "../../cmd/dynatlas/testdata/format1/map"

func copyOfReleased(t testing.TB) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(released)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestTilesAreReadBackAcrossTheirEdges(t *testing.T) {
	spec := Spec{X: Axis{Name: "a", Hi: 1, Size: 700}, Y: Axis{Name: "b", Hi: 1, Size: 300}, Arrays: threeArrays()}
	s, err := Create(t.TempDir(), spec)
	if err != nil {
		t.Fatal(err)
	}
	numbered := func(r image.Rectangle) (values []float64) {
		for i := range r.Dx() * r.Dy() {
			values = append(values, float64(1000*(r.Min.Y+i/r.Dx())+r.Min.X+i%r.Dx()))
		}
		return values
	}
	for tile := range s.Tiles.Count() {
		values := numbered(s.Tiles.Rect(tile))
		classes := slices.Repeat([]orbit.Class{orbit.Chaotic}, len(values))
		if err := s.WriteTile(tile, Columns{Class: classes, Period: make([]int32, len(values)), Lyapunov(1): values}); err != nil {
			t.Fatal(err)
		}
	}
	across := image.Rect(250, 200, 700, 300)
	if got, err := Read[float64](s, Lyapunov(1), across); err != nil || s.Tiles.Count() < 4 || !slices.Equal(got, numbered(across)) {
		t.Errorf("%d tiles read back differently (%v)", s.Tiles.Count(), err)
	}
}

func TestEveryChangedByteOfAChunkIsNoticedOrHarmless(t *testing.T) {
	s, err := Open(copyOfReleased(t))
	if err != nil {
		t.Fatal(err)
	}
	want, _ := Read[float64](s, Lyapunov(1), s.Tiles.Bounds())
	path := filepath.Join(s.Dir, Folder, Lyapunov(1), "c/0/0")
	chunk, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i := range chunk {
		changed := slices.Clone(chunk)
		changed[i] ^= 1
		if err := os.WriteFile(path, changed, 0o644); err != nil {
			t.Fatal(err)
		}
		got, err := Read[float64](s, Lyapunov(1), s.Tiles.Bounds())
		if _, noticed := errors.AsType[*DamageError](err); !noticed && !slices.Equal(Bytes(got), Bytes(want)) {
			t.Errorf("byte %d: %v", i, err)
		}
	}
}

func TestFaultsOfTheDiskComeWithARemedy(t *testing.T) {
	for errno, want := range map[syscall.Errno]string{syscall.ENOSPC: "free some space", syscall.EROFS: "read-only"} {
		if err := WriteError("out", &os.PathError{Op: "write", Path: "temporary", Err: errno}); !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

// FuzzOpen wants an error or a result, and never a panic, from any metadata and any chunk.
func FuzzOpen(f *testing.F) {
	dir := copyOfReleased(f)
	paths := []string{filepath.Join(dir, Folder, "zarr.json"), filepath.Join(dir, Folder, Class, "c/0/0")}
	metadata, _ := os.ReadFile(paths[0])
	chunk, _ := os.ReadFile(paths[1])
	f.Add(metadata, chunk)
	f.Fuzz(func(t *testing.T, metadata, chunk []byte) {
		if err := errors.Join(os.WriteFile(paths[0], metadata, 0o644), os.WriteFile(paths[1], chunk, 0o644)); err != nil {
			t.Fatal(err)
		}
		s, err := Open(dir)
		if err != nil || s.Tiles.Count() > 100 {
			return
		}
		if survey, err := s.Survey(t.Context()); (survey == nil) == (err == nil) {
			t.Errorf("the survey is %v, and the error %v", survey, err)
		}
	})
}
