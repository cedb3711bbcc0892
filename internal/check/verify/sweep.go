package verify

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
)

// A sweep stores no states, so a pixel's start is found by following its line
// again. A fast engine follows this many pixels for each one that is checked.
const followedPerChecked = 16

// follower returns the engine that follows lines: one that gives the stored bits, if possible.
func (t *trial) follower() orbit.Engine {
	if t.reproducer != nil {
		return t.reproducer
	}
	return t.engine
}

// alongAndAcross returns the place of a pixel on its line, and the number of the line.
func (t *trial) alongAndAcross(pixel image.Point) (place, line int) {
	if job.AlongRows(t.plan.Job.Sweep) {
		return pixel.X, pixel.Y
	}
	return pixel.Y, pixel.X
}

// linesToFollow confines a sample of that size to evenly spaced lines.
func (t *trial) linesToFollow(size int64) func(image.Point) bool {
	length, lines := t.alongAndAcross(t.store.Tiles.Size)
	followed := float64(size)
	if t.follower().Device().Backend != engine.Reference {
		followed *= followedPerChecked
	}
	spacing := max(1, lines/int(min(math.Ceil(followed/float64(length)), float64(lines))))
	return func(pixel image.Point) bool {
		_, line := t.alongAndAcross(pixel)
		return line%spacing == spacing/2
	}
}

// newSweepChecker judges each pixel from the state that its line hands it.
func (t *trial) newSweepChecker(ctx context.Context) (checker, error) {
	plan := t.plan
	if t.reproducer == nil {
		plan = t.fp64Plan()
	}
	sweeper, err := tiles.NewSweeper(ctx, plan, t.follower())
	t.closers = append(t.closers, sweeper.Close)
	return func(ctx context.Context, sample []*claim) error {
		handovers, err := t.follow(ctx, sweeper, sample)
		if err == nil {
			err = t.judge.check(ctx, sample)
		}
		if err != nil || t.standard.bits || t.reproducer != nil {
			return err
		}
		for i, p := range sample {
			if p.Verdict != Disagree {
				continue
			}
			if same, err := t.sameStart(handovers[i]); err != nil {
				return err
			} else if !same {
				p.excuse("the pixel before it may have handed on another state")
			}
		}
		return nil
	}, err
}

// handover is the result of the pixel before another, as it was followed.
type handover struct {
	from   image.Point
	class  orbit.Class // Pending at the start of a line
	period int32
}

// follow sweeps the lines of pixels, and puts the states that each is handed into its inputs.
func (t *trial) follow(ctx context.Context, sweeper *tiles.Sweeper, pixels []*claim) ([]handover, error) {
	back := image.Pt(0, -1)
	if job.AlongRows(t.plan.Job.Sweep) {
		back = image.Pt(-1, 0)
	}
	if job.Descends(t.plan.Job.Sweep) {
		back = back.Mul(-1)
	}
	var lines []int
	waiting := map[int][]int{} // the pixels that follow a place
	for i, p := range pixels {
		place, line := t.alongAndAcross(p.Add(back))
		lines, waiting[place] = append(lines, line), append(waiting[place], i)
	}
	slices.Sort(lines)
	lines = slices.Compact(lines)

	handovers := make([]handover, len(pixels))
	return handovers, sweeper.Follow(ctx, lines, func(place int, r *orbit.Results, next [][]float64) {
		for _, i := range waiting[place] {
			_, line := t.alongAndAcross(pixels[i].Point)
			at, _ := slices.BinarySearch(lines, line)
			handovers[i] = handover{pixels[i].Add(back), r.Class[at], r.Period[at]}
			for k, v := range t.judge.solver.Problem.Inputs {
				if v.IsState && !math.IsNaN(next[v.Index][at]) {
					pixels[i].inputs[k] = next[v.Index][at]
				}
			}
		}
	})
}

// sameStart reports whether the stored run, too, started afresh or from a cycle of that period.
func (t *trial) sameStart(h handover) (bool, error) {
	if h.class == orbit.Pending {
		return true, nil
	}
	stored, err := t.store.ReadResults(image.Rectangle{h.from, h.from.Add(image.Pt(1, 1))}, nil)
	return err == nil && (!h.class.Bounded() && !stored.Class[0].Bounded() || h.period > 0 && h.period == stored.Period[0]), err
}
