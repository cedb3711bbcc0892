package atlas

import (
	"context"
	"errors"
	"maps"
	"testing"

	"github.com/dynatlas/dynatlas/model"
)

func TestCancelledRunResumes(t *testing.T) {
	// The orbit decays for |a| < 1 and grows beyond.
	linear, err := model.Parse("linear", []byte("param a = 0 in [0, 4]\nstate x = 1 in [1, 2]\nx' = a*x + 1"))
	if err != nil {
		t.Fatal(err)
	}
	job, dir := Job{Model: linear, Width: 8, Height: 3}, t.TempDir()
	wantCount := func(want map[Class]int64) {
		t.Helper()
		result, err := Open(dir)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := result.Count(t.Context()); err != nil || !maps.Equal(got, want) {
			t.Errorf("Count = %v, %v; want %v", got, err, want)
		}
		if _, err := result.At(8, 0); err == nil {
			t.Error("At took a pixel outside the atlas")
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Run(ctx, job, dir, Options{Progress: func(_, _ int64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled Run gave %v", err)
	}
	wantCount(map[Class]int64{Pending: 24})
	if _, err := Run(t.Context(), job, dir, Options{NoFigures: true}); err != nil {
		t.Fatal(err)
	}
	wantCount(map[Class]int64{Periodic: 6, Escaped: 18})

	job.Steps = new(100)
	if _, err := Run(t.Context(), job, dir, Options{}); err == nil {
		t.Error("Run mixed two jobs in one folder")
	}
	if _, err := Run(t.Context(), Job{}, t.TempDir(), Options{}); err == nil {
		t.Error("Run took a job without a model")
	}
}
