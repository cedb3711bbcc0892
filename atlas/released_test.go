package atlas_test

import (
	"context"
	"image"
	"io"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/bench"
	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/gpu"
	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/model"
	"github.com/dynatlas/dynatlas/shaders"
)

// This file uses every exported name of the first release with its type, so that
// it stops compiling if one changes. Add to it at each release, and remove nothing.

// of returns a zero value, and compiles only where that of type T is wanted.
func of[T any]() (zero T) { return zero }

func are[T any](...T) {}

func _(r *atlas.Result) {
	are[func(context.Context, atlas.Job, string, atlas.Options) (*atlas.Result, error)](atlas.Run)
	are[func(string) (*atlas.Result, error)](atlas.Open)
	are[func() []string](r.Arrays)
	are[func(int, int) (atlas.Pixel, error)](r.At)
	are[func() image.Rectangle](r.Bounds)
	are[func() ([]float64, []float64)](r.Coordinates)
	are[func(context.Context) (map[atlas.Class]int64, error)](r.Count)
	are[func(string, image.Rectangle) ([]float64, error)](r.Read)
	are[func(context.Context, atlas.VerifyOptions) (*atlas.Verification, error)](r.Verify)

	text, count, total, number, flag := of[string](), of[int](), of[int64](), of[float64](), of[bool]()
	values, progress := of[map[string]float64](), of[func(done, total int64)]()
	axis := atlas.Axis{Name: text, Lo: number, Hi: number, Log: flag}
	_ = atlas.Job{
		Model: of[*model.Model](), X: axis, Y: axis, Width: count, Height: count, Set: values, Start: values,
		Transient: &count, Steps: &count, MaxPeriod: &count, Escape: number, Precision: count,
		Observe: []string{}, Sweep: text, Starts: count, Basins: flag,
	}
	_ = atlas.Options{Backend: text, Device: text, Threads: count, NoFigures: flag, Force: flag, Progress: progress}
	_ = atlas.Pixel{Class: of[atlas.Class](), Period: count, Lyapunov: []float64{}}
	_ = atlas.VerifyOptions{Against: text, Device: text, Threads: count, Sample: total, Progress: progress}
	_ = atlas.VerifyOptions{Sample: atlas.AllPixels}
	_ = atlas.Verification{
		Checked: total, Agree: total, Inconclusive: total, Disagree: total,
		Worst: []atlas.Disagreement{{Column: count, Row: count, Difference: text}},
	}
}

func _(m *model.Model) {
	are[func() []string](model.Builtins, m.Params, m.States)
	are[func(string, []string) (*syntax.Expr, error)](model.Formula)
	are[func(string) (float64, error)](model.Number)
	are[func(string) (*model.Model, error)](model.Builtin, model.Load)
	are[func(string, []byte) (*model.Model, error)](model.Parse)
	are[func() string](m.Description, m.Name, m.Text)
	are[func(string) (*syntax.Expr, error)](m.Expr)
	are[func(string) (syntax.Var, error)](m.Lookup)
	are[func() *syntax.System](m.System)

	text, count := of[string](), of[int]()
	are[error](&model.Error{File: text, Line: count, Column: count, Message: text, Source: text})
}

func _(r *bench.Report, result *bench.Result, c *bench.Comparison) {
	are[func(string, ...*bench.Report) error](bench.Draw)
	are[func() []string](bench.Workloads)
	are[func(a, b *bench.Report) *bench.Comparison](bench.Compare)
	are[func(string) (*bench.Report, error)](bench.ReadReport)
	are[func(context.Context, bench.Options) (*bench.Report, error)](bench.Run)
	are[func() bool](r.Sound, result.Sound)
	are[func(io.Writer) error](r.WriteJSON)
	are[func(io.Writer)](r.WriteTable, c.WriteTable)
	are[string](bench.ReportName, bench.ChartName)
	are[int](bench.DefaultRepeats)

	text, count, total, number, flag := of[string](), of[int](), of[int64](), of[float64](), of[bool]()
	_ = bench.Options{
		Workloads: []string{}, Engine: engine.Request{Backend: text, Device: text, Threads: count}, Precision: count,
		Size: job.Size{Width: count, Height: count}, Repeats: count, Scaling: flag, Note: of[func(string, ...any)](),
	}
	_ = bench.Comparison{A: r, B: r, Pairs: []bench.Pair{
		{Workload: text, Backend: text, Precision: count, A: number, B: number, Ratio: number, Note: text},
	}}
	_ = bench.Report{
		Machine: bench.Machine{Processor: text, Cores: count, System: text, Go: text},
		Build:   text, Date: text, Results: []bench.Result{}, Scaling: []bench.Result{}, Name: text,
	}
	_ = bench.Result{
		Workload: text, Backend: text, Device: text, Driver: text, Software: flag, Precision: count, Threads: count, Size: [2]int{},
		Seconds: number, PixelsPerSecond: number, StepsPerSecond: number, CompileSeconds: number,
		Runs: []float64{}, MedianSeconds: number, Spread: number, HostSeconds: number, Checksum: text, Repeatable: flag,
		Host:     bench.Host{TransferSeconds: number, StoreSeconds: number, FigureSeconds: number},
		Verified: bench.Verified{Against: text, Checked: total, Agree: total, Inconclusive: total, Disagree: total},
	}
}

func _(m *reference.Map) {
	are[func(orbit.Choice) orbit.Engine](cpu.Open, reference.Open)
	are[func(orbit.Choice) (orbit.Engine, error)](gpu.Open)
	are[func() ([]orbit.Device, error)](gpu.Devices)
	are[func() bool](gpu.HasHardware)
	are[func(bool) string](shaders.Interpreter)
	are[func() string](shaders.Router)
	are[func(*launch.Layout, *ir.Stage, int) string](shaders.Stage)

	are[func(*syntax.System, map[syntax.Var]float64) *reference.Map](reference.NewMap)
	are[func([]float64)](m.Advance)
	are[func([]float64, int) reference.Cycle](m.Cycle)
	are[func() []float64](m.Start)
	are[func([]float64, int) ([]float64, *mat.Dense)](m.Step)
	are[func(*syntax.Expr, []float64, int) float64](m.Value)
	_ = reference.Cycle{Points: [][]float64{}, Multipliers: []complex128{}, Lyapunov: []float64{}}
}

func TestReleasedClassesKeepTheirNumbersAndWords(t *testing.T) {
	for number, released := range []struct {
		class atlas.Class
		word  string
	}{
		{atlas.Pending, "pending"}, {atlas.Periodic, "periodic"}, {atlas.Quasiperiodic, "quasiperiodic"},
		{atlas.Chaotic, "chaotic"}, {atlas.Escaped, "escaped"}, {atlas.Undefined, "undefined"}, {atlas.Unstable, "unstable"},
		{atlas.Unresolved, "unresolved"}, {atlas.Neutral, "neutral"}, {atlas.Infeasible, "infeasible"},
	} {
		if int(released.class) != number || released.class.String() != released.word {
			t.Errorf("%s is class %d, and was %s, class %d", released.class, released.class, released.word, number)
		}
	}
}
