//go:build unix

package atlas

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

var (
	hostSide       = flag.Int("side", 4096, "the side of BenchmarkHost's plane")
	hostRecordings = flag.String("recordings", "", "a folder in which BenchmarkHost keeps the engine's answers between runs")
)

// BenchmarkHost measures what a whole map, with its store and usual figures, costs
// the host when the engine answers at once. An untimed run records the answers.
func BenchmarkHost(b *testing.B) {
	m, err := model.Builtin("sir_treatment")
	if err != nil {
		b.Fatal(err)
	}
	recordings := *hostRecordings
	if recordings == "" {
		recordings = b.TempDir()
	}
	results, runs := b.TempDir(), 0
	run := func() {
		runs++
		o := RunOptions{Options: Options{Backend: "cpu"}, Dir: filepath.Join(results, strconv.Itoa(runs))}.runner()
		o.Work = func(plan *job.Plan) tiles.Work { return replayedWork{tiles.Plain{Plan: plan}, recordings} }
		if _, err := runner.Run(b.Context(), job.Job{Model: m, Width: *hostSide, Height: *hostSide}, o); err != nil {
			b.Fatal(err)
		}
	}
	run()
	before := processorTime()
	for b.Loop() {
		run()
	}
	spent := processorTime() - before
	b.ReportMetric(float64(spent)/float64(b.N)/float64(*hostSide**hostSide), "cpu-ns/pixel")
	b.ReportMetric(spent.Seconds()/b.Elapsed().Seconds(), "cores")
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails for bad arguments only
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

type replayedWork struct {
	tiles.Work
	recordings string
}

func (w replayedWork) Start(ctx context.Context, s *store.Store, e orbit.Engine) (tiles.Worker, error) {
	return w.Work.Start(ctx, s, replayer{e, w.recordings})
}

// replayer is an engine that computes each answer once. It keeps them in files, where
// they do not change how often garbage is collected. Reading one stands for a GPU's read-back.
type replayer struct {
	orbit.Engine
	recordings string
}

func (r replayer) Device() orbit.Device {
	d := r.Engine.Device()
	d.Batch = 1 << 19 // that of a large GPU
	return d
}

func (r replayer) Compile(ctx context.Context, p *orbit.Problem) (orbit.Program, error) {
	compile := sync.OnceValues(func() (orbit.Program, error) { return r.Engine.Compile(ctx, p) })
	return replayedProgram{compile: compile, problem: p, recordings: r.recordings}, nil
}

type replayedProgram struct {
	orbit.Program
	compile    func() (orbit.Program, error) // only to record
	problem    *orbit.Problem
	recordings string
}

func (replayedProgram) Close() {}

func (p replayedProgram) Solve(ctx context.Context, budget orbit.Budget, count int, inputs [][]float64) (*orbit.Results, error) {
	return p.replay(budget, count, orbit.Pick(inputs, []int{0, count - 1}), func(program orbit.Program) (*orbit.Results, error) {
		return program.Solve(ctx, budget, count, inputs)
	})
}

func (p replayedProgram) SolvePixels(ctx context.Context, budget orbit.Budget, pixels orbit.Pixels) (*orbit.Results, error) {
	count := pixels.Count()
	return p.replay(budget, count, pixels.Pick([]int{0, count - 1}), func(program orbit.Program) (*orbit.Results, error) {
		return pixels.SolveBy(ctx, program, budget)
	})
}

// replay knows a call by its budget, its size, and the inputs at its two ends.
func (p replayedProgram) replay(budget orbit.Budget, count int, ends [][]float64, solve func(orbit.Program) (*orbit.Results, error)) (*orbit.Results, error) {
	columns := func(r *orbit.Results) [][]byte {
		all := [][]byte{store.Bytes(r.Class), store.Bytes(r.Period)}
		for _, column := range r.Floats() {
			all = append(all, store.Bytes(column))
		}
		return all
	}
	path := filepath.Join(p.recordings, fmt.Sprint(budget.Transient, budget.Steps, count, ends))
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		program, err := p.compile()
		if err != nil {
			return nil, err
		}
		r, err := solve(program)
		if err != nil {
			return nil, err
		}
		var data []byte
		for _, column := range columns(r) {
			data = append(data, column...)
		}
		return r, os.WriteFile(path, data, 0o666)
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	r := orbit.ResultsToOverwrite(p.problem, count)
	for _, column := range columns(r) {
		if _, err := io.ReadFull(file, column); err != nil {
			return nil, err
		}
	}
	return r, nil
}
