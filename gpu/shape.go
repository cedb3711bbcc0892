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
)

const (
	// A stage is worth weaving if its loops run its text this many times, and
	// the woven text is short enough to compile at once.
	hotStage, longestWoven = 4, 4000

	mostWays = 4

	// worthwhile is the share of the time that more ways must stay under.
	worthwhile = 0.96

	// timingSeconds is the length of one timing, and timedTrips what it gives a loop that the host bounds.
	timingSeconds, timedTrips = 0.002, 16
)

// fastestShader compiles a stage with the number of orbits to an invocation that
// runs fastest on this device. They all give the same bits. A GPU hides the wait
// for each result behind other invocations, and a software renderer cannot.
func (r *runner) fastestShader(ctx context.Context, stage *ir.Stage, most int) (*shader, error) {
	size := ir.Size(stage.Body)
	weavable := most > 1 && r.layout.Weavable(stage) && ir.WorkOf(stage.Body, nil).Operations >= float64(hotStage*size) && size > 0
	var best *shader
	bestTime := math.Inf(1)
	for ways := 1; ways == 1 || weavable && ways <= most && ways*size <= longestWoven; ways *= 2 {
		s, err := r.compile(stage, ways)
		seconds := 0.0
		if err == nil {
			seconds, err = r.timed(ctx, s, stage, weavable)
		}
		if err != nil || seconds > worthwhile*bestTime {
			r.discard(s)
			return best, err
		}
		r.discard(best)
		best, bestTime = s, seconds
	}
	return best, nil
}

// timed makes a shader's first dispatch, at which some drivers compile it. If
// asked, it then returns the least time of a few more.
func (r *runner) timed(ctx context.Context, s *shader, stage *ir.Stage, asked bool) (float64, error) {
	args := slices.Repeat([]int{timedTrips}, stage.Args)
	if stage.Args == stage.Registers && stage.Args >= 2 {
		clear(args[:stage.Args-1]) // of a piece: its indexes and the start of its chunk
	}
	operations := ir.WorkOf(stage.Body, args).Operations
	orbits := min(max(int(r.speed*timingSeconds/(operations+overhead)), 4*launch.Group), r.capacity())
	nowhere := slices.Repeat([]kernel.List{kernel.Nowhere}, stage.Routes)

	least := math.Inf(1)
	err := r.withMachine(ctx, func(m *machine) {
		m.fillWithNaN(orbits)
		m.launch(s, 0, pollList, nowhere, args)
		m.wait(nil, nil)
		for i := 0; asked && i < 4; i++ {
			began := time.Now()
			m.launch(s, operations, everyList, nowhere, args)
			m.wait(nil, nil)
			least = min(least, time.Since(began).Seconds())
		}
	})
	return least, err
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
