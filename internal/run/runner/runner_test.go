package runner

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/disk"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

const picture = "picture.txt"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func exists(path string) bool { return !disk.Absent(path) }

// linearJob has 6 pixels that settle, where a < 1, and 18 that escape.
func linearJob(t *testing.T) job.Job {
	t.Helper()
	m, err := model.Parse("linear", []byte("param a = 0 in [0, 4]\nparam c = 1\nstate x = 1 in [1, 2]\nx' = a*x + c"))
	must(t, err)
	return job.Job{Model: m, Width: 8, Height: 3}
}

// optionsIn hands the runner plain tiles, and a drawing of one small file.
func optionsIn(dir string) Options {
	return Options{
		Dir: dir, Engine: engine.Request{Backend: engine.CPU},
		Work:      func(plan *job.Plan) tiles.Work { return tiles.Plain{Plan: plan} },
		SideFiles: func(*store.Spec) []string { return []string{picture} },
		Draw: func(_ context.Context, dir string, _ []*Atlas) ([]string, error) {
			path := filepath.Join(dir, picture)
			return []string{path}, os.WriteFile(path, []byte("drawn"), 0o666)
		},
	}
}

func wantRun(t *testing.T, j job.Job, o Options, pixels int64, figures int) *Result {
	t.Helper()
	r, err := Run(t.Context(), j, o)
	must(t, err)
	if r.Computed != pixels || len(r.Figures) != figures {
		t.Errorf("computed %d pixels and drew %d figures, want %d and %d", r.Computed, len(r.Figures), pixels, figures)
	}
	return r
}

func wantRefusal(t *testing.T, j job.Job, o Options, words string) {
	t.Helper()
	if _, err := Run(t.Context(), j, o); !usage.Is(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want a usage error with %q", err, words)
	}
}

func TestOnlyWhatIsMissingIsDone(t *testing.T) {
	j, o := linearJob(t), optionsIn(t.TempDir())
	classes := wantRun(t, j, o, 24, 1).Atlases[0].Survey.Classes
	if classes[orbit.Periodic] != 6 || classes[orbit.Escaped] != 18 {
		t.Errorf("classes = %v", classes)
	}
	wantRun(t, j, o, 0, 0)
	must(t, os.Remove(filepath.Join(o.Dir, picture)))
	wantRun(t, j, o, 0, 1)
	o.RefuseFinished = true
	wantRefusal(t, j, o, "already holds this result")
}

func TestRunThatFailsToDrawIsUnfinished(t *testing.T) {
	j, o := linearJob(t), optionsIn(t.TempDir())
	o.RefuseFinished = true
	failing, noInk := o, errors.New("no ink")
	failing.Draw = func(context.Context, string, []*Atlas) ([]string, error) { return nil, noInk }
	if _, err := Run(t.Context(), j, failing); !errors.Is(err, noInk) {
		t.Fatalf("got %v, want the drawing's error", err)
	}
	wantRun(t, j, o, 0, 1)
}

func TestShardsLeaveTheDrawingToTheLastRun(t *testing.T) {
	j, o := linearJob(t), optionsIn(t.TempDir())
	_, err := Prepare(t.Context(), j, o)
	must(t, err)
	var pixels int64
	for index := range 2 {
		part := o
		part.Shard = tiles.Shard{Index: index, Count: 2}
		r, err := Run(t.Context(), j, part)
		must(t, err)
		pixels += r.Computed
	}
	if pixels != 24 || exists(filepath.Join(o.Dir, picture)) {
		t.Errorf("the shards computed %d of 24 pixels, or drew", pixels)
	}
	wantRun(t, j, o, 0, 1)
}

func TestCheckWritesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	must(t, Check(t.Context(), linearJob(t), optionsIn(dir)))
	if exists(dir) {
		t.Error("Check made the folder")
	}
}

func TestForceReplacesOnlyWhatWasWritten(t *testing.T) {
	j, o := linearJob(t), optionsIn(t.TempDir())
	wantRun(t, j, o, 24, 1)
	notes := filepath.Join(o.Dir, "notes.txt")
	must(t, os.WriteFile(notes, nil, 0o666))
	j.Height = 2
	wantRefusal(t, j, o, "--force")
	o.Force, o.Draw = true, nil
	wantRun(t, j, o, 16, 0)
	if !exists(notes) || exists(filepath.Join(o.Dir, picture)) {
		t.Error("the user's file is gone, or the old figure is not")
	}
}

func TestUsersFilesAreNeverOverwritten(t *testing.T) {
	for _, name := range []string{picture, job.FileName} {
		o := optionsIn(t.TempDir())
		o.Force = true
		must(t, os.WriteFile(filepath.Join(o.Dir, name), []byte("mine"), 0o666))
		wantRefusal(t, linearJob(t), o, name+" is in the way")
	}
}

func TestSeriesGrows(t *testing.T) {
	j, o := linearJob(t), optionsIn(t.TempDir())
	j.Series = &job.Series{Name: "c", Values: []float64{1, 2}}
	wantRun(t, j, o, 48, 1)
	j.Series.Values = []float64{1, 2, 3}
	if r := wantRun(t, j, o, 24, 1); r.Atlases[2].Label != "c = 3" {
		t.Errorf("the last label is %q", r.Atlases[2].Label)
	}
	j.Series.Values = []float64{4}
	wantRefusal(t, j, o, "another series")
	j.Series = nil
	wantRefusal(t, j, o, "holds a series over c")
}
