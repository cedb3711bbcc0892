package atlas

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/disk"
	"github.com/dynatlas/dynatlas/model"
)

// This file holds what the tests of a result's files share.

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func skipSyncs(t *testing.T) { t.Cleanup(disk.Intercept(func(_, _ string) error { return nil })) }

// smallJobs returns a quick job of each kind. The model has a well on each side
// of 0 where k > 1. The sweep has two tiles.
func smallJobs(t *testing.T) map[string]Job {
	skipSyncs(t)
	m, err := model.Parse("wells", []byte(`param k = 3 in [0, 4]
param c = 0.5 in [0.1, 0.5]
state x = 0.3 in [-1, 1]
x' = c*x + (1 - c)*k*x/(1 + abs(x))
default transient = 60, steps = 40, max-period = 2`))
	noError(t, err)
	return map[string]Job{
		"map":    {Model: m, Width: 3, Height: 2},
		"sweep":  {Model: m, Width: 1, Height: 130, Sweep: "right", Observe: []string{"x"}},
		"starts": {Model: m, Width: 2, Height: 1, Starts: 2},
		"basins": {Model: m, Width: 4, Height: 1, Basins: true, Shade: true},
		"series": {Model: m, Width: 2, Height: 1, Y: Axis{Name: "x"}, Series: &Series{Name: "c", Values: []float64{0.2, 0.3}}},
	}
}

// sketch stands in for the figures, which take long to draw. Its text tells one job from another.
func sketch(_ context.Context, dir string, atlases []*runner.Atlas) (paths []string, err error) {
	dirs := []string{dir}
	for _, a := range atlases {
		dirs = append(dirs, a.Store.Dir)
	}
	for _, dir := range slices.Compact(dirs) {
		paths = append(paths, filepath.Join(dir, "lyapunov.png"))
		err := store.WriteFile(paths[len(paths)-1], func(w io.Writer) error {
			_, err := fmt.Fprint(w, atlases[0].Store.X, atlases[0].Store.Y, "IEND\xae\x42\x60\x82")
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// runSketching is Compute with sketches for figures.
func runSketching(t *testing.T, j Job, o RunOptions) (*runner.Result, error) {
	o.Backend = cmp.Or(o.Backend, "reference") // which has nothing to compile
	options := o.runner()
	options.Draw = sketch
	return runner.Run(t.Context(), job.Job(j), options)
}

func mustRun(t *testing.T, j Job, o RunOptions) *runner.Result {
	t.Helper()
	result, err := runSketching(t, j, o)
	noError(t, err)
	return result
}

// A tree is the contents of a folder's files, by their paths from it.
type tree map[string]string

func readTree(t *testing.T, dir string) tree {
	t.Helper()
	files := tree{}
	noError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var data []byte
			data, err = os.ReadFile(filepath.Join(dir, name))
			files[name] = string(data)
		}
		return err
	}))
	return files
}

func resultTree(t *testing.T, j Job) tree {
	dir := t.TempDir()
	mustRun(t, j, RunOptions{Dir: dir})
	return readTree(t, dir)
}

// plant makes dir hold these files and no others.
func (files tree) plant(t *testing.T, dir string) string {
	noError(t, os.RemoveAll(dir))
	for name, text := range files {
		path := filepath.Join(dir, name)
		noError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		noError(t, os.WriteFile(path, []byte(text), 0o666))
	}
	return dir
}

// differences names the files that are not the same in both.
func (files tree) differences(other tree) []string {
	both := tree{}
	maps.Copy(both, files)
	maps.Copy(both, other)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(both)), func(name string) bool {
		here, inHere := files[name]
		there, inThere := other[name]
		return inHere == inThere && here == there
	})
}

func (files tree) mustBeIn(t *testing.T, dir, when string) {
	t.Helper()
	if names := files.differences(readTree(t, dir)); len(names) > 0 {
		t.Fatalf("%s, these files differ: %q", when, names)
	}
}
