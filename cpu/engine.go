// Package cpu runs the kernel's stages on all cores: as AVX2 machine code written
// at run time where it can, and else by a portable interpreter with the same bits.
package cpu

import (
	"context"
	"errors"
	"os"
	"runtime"

	"github.com/dynatlas/dynatlas/internal/avx2"
	"github.com/dynatlas/dynatlas/internal/kernel"
	"github.com/dynatlas/dynatlas/internal/lanes"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/portable"
)

type engine struct {
	emit   lanes.Emitter
	driver string

	// cores holds a token for each thread at work, among all of the engine's solvers.
	cores chan struct{}
}

// Open returns the CPU engine. The environment variable DYNATLAS_CPU=portable
// has the effect of choice.Portable.
func Open(choice orbit.Choice) orbit.Engine {
	threads := choice.Threads
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	e := &engine{emit: portable.Emit, driver: "portable", cores: make(chan struct{}, threads)}
	if !choice.Portable && os.Getenv("DYNATLAS_CPU") != "portable" && avx2.Available() {
		e.emit, e.driver = avx2.Emit, "AVX2"
	}
	return e
}

func (e *engine) Device() orbit.Device {
	return orbit.Device{Backend: "cpu", Name: processorName(), Driver: e.driver, Exact: true, CUDAIndex: -1}
}

func (e *engine) Compile(ctx context.Context, p *orbit.Problem) (orbit.Solver, error) {
	if p.Single {
		return nil, errors.New("the cpu engine computes in fp64 only; --precision 32 needs --backend gpu")
	}
	return kernel.NewSolver(ctx, e, p)
}

func (e *engine) Close() {}
