//go:build cgo && !darwin

package gpu

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/dynatlas/dynatlas/internal/ir"
	"github.com/dynatlas/dynatlas/internal/kernel"
	"github.com/dynatlas/dynatlas/internal/launch"
	"github.com/dynatlas/dynatlas/shaders"
)

const (
	// A stage is worth weaving if its loops run its text this many times, and
	// the woven text is short enough to compile at once.
	hotStage, longestWoven = 4, 4000

	mostWays = 4

	// worthwhile is the share of the time that more ways must stay under.
	worthwhile = 0.96

	// timingSeconds is the length of one timing, and timedTrips what it gives a loop that the host bounds.
	timingSeconds, timedTrips = 0.003, 16
	timings                   = 9
)

// fastestShader compiles a stage with the number of orbits to an invocation that
// runs fastest on this device. They all give the same bits. A GPU hides the wait
// for each result behind other invocations, and a software renderer cannot.
func (r *runner) fastestShader(ctx context.Context, stage *ir.Stage) (*shader, error) {
	size := ir.Size(stage.Body)
	weavable := r.layout.Program.Tuned && r.layout.Weavable(stage) && ir.WorkOf(stage.Body, nil).Operations > float64(hotStage*size)
	best, err := r.ready(ctx, stage, 1)
	for ways := 2; err == nil && weavable && ways <= mostWays && ways*size <= longestWoven; ways *= 2 {
		var rival *shader
		if rival, err = r.ready(ctx, stage, ways); err == nil {
			weavable, err = r.beats(ctx, stage, rival, best)
		}
		if err == nil && weavable {
			best, rival = rival, best
		}
		r.discard(rival)
	}
	return best, err
}

// ready compiles a shader and makes its first dispatch, which is when some drivers really compile it.
func (r *runner) ready(ctx context.Context, stage *ir.Stage, ways int) (*shader, error) {
	s, err := r.compile(shaders.Stage(r.layout, stage, ways))
	if err != nil {
		return nil, err
	}
	return s, r.withMachine(ctx, func(m *machine) {
		m.fillWithNaN(1)
		m.launch(s, 0, pollList, nowhere(stage), make([]int, stage.Args))
		m.wait(nil, nil)
	})
}

func nowhere(stage *ir.Stage) []kernel.List {
	return slices.Repeat([]kernel.List{kernel.Nowhere}, stage.Routes)
}

// beats times two shaders in turns, so that a busy machine slows both alike.
func (r *runner) beats(ctx context.Context, stage *ir.Stage, rival, best *shader) (bool, error) {
	args := slices.Repeat([]int{timedTrips}, stage.Args)
	if stage.Args == stage.Registers && stage.Args >= 2 {
		clear(args[:stage.Args-1]) // of a piece: its indexes and the start of its chunk
	}
	operations := ir.WorkOf(stage.Body, args).Operations
	orbits := min(max(int(r.speed*timingSeconds/(operations+overhead)), 4*launch.Group), r.capacity())
	wins := 0
	err := r.withMachine(ctx, func(m *machine) {
		timed := func(s *shader) float64 {
			began := time.Now()
			m.launch(s, operations, everyList, nowhere(stage), args)
			m.wait(nil, nil)
			return time.Since(began).Seconds()
		}
		m.fillWithNaN(orbits)
		m.wait(nil, nil)
		for range timings {
			if timed(rival) < worthwhile*timed(best) {
				wins++
			}
		}
	})
	return wins > timings/2, err
}

// fillWithNaN puts into everyList orbits that take the time of ordinary ones,
// and never decay into the subnormal numbers that slow some processors.
func (m *machine) fillWithNaN(orbits int) {
	m.reserve(orbits)
	m.count = orbits
	m.setSize(everyList, orbits)
	m.setSize(pollList, 0)
	m.later(func() {
		ones := uint32(math.MaxUint32)
		gl.BindBuffer(gl.COPY_WRITE_BUFFER, uint32(m.columns))
		gl.ClearBufferData(gl.COPY_WRITE_BUFFER, gl.R32UI, gl.RED_INTEGER, gl.UNSIGNED_INT, gl.Ptr(&ones))
	})
}
