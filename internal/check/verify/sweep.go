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
	"github.com/dynatlas/dynatlas/internal/store"
)

// A sweep stores no states, so a pixel's start is found by following its line
// again. A fast engine follows this many pixels for each one that is checked.
const followedPerChecked = 16

// follower returns the engine that follows lines: one that gives the stored bits, if possible.
func (t *trial) follower() orbit.Engine {
	if t.witness != nil {
		return t.witness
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

// sweepChecker judges each pixel from the state that its line hands it.
type sweepChecker struct {
	*trial
	judge   *Judge
	sweeper *tiles.Sweeper
}

func newSweepChecker(ctx context.Context, t *trial) (*sweepChecker, error) {
	problem := t.plan.Problem(t.plan.Axes...)
	problem.Inputs = nudgedInputs(problem)
	judge, err := t.newJudge(ctx, problem)
	if err != nil {
		return nil, err
	}
	plan := *t.plan
	if t.witness == nil {
		family := *plan.Family
		family.Job.Precision, plan.Family = 64, &family
	}
	sweeper, err := tiles.NewSweeper(ctx, &plan, t.follower())
	if err != nil {
		judge.Close()
		return nil, err
	}
	return &sweepChecker{t, judge, sweeper}, nil
}

func (c *sweepChecker) close() {
	c.sweeper.Close()
	c.judge.Close()
}

// handover is the result of the pixel before another, as it was followed.
type handover struct {
	from   image.Point
	class  orbit.Class // Pending at the start of a line
	period int32
}

func (c *sweepChecker) check(ctx context.Context, sample *Sample) (*checked, error) {
	inputs := c.axisInputs(sample.Pixels)
	for len(inputs) < len(c.judge.problem.Inputs) {
		inputs = append(inputs, slices.Repeat([]float64{orbit.NaN}, len(sample.Pixels)))
	}
	handovers, err := c.follow(ctx, sample.Pixels, inputs)
	if err != nil {
		return nil, err
	}
	results, findings, err := c.judge.Check(ctx, inputs, sample.Stored)
	if err != nil {
		return nil, err
	}
	for i, f := range findings {
		if f.Verdict != Disagree || c.standard.bits || c.witness != nil {
			continue
		}
		if same, err := c.sameStart(handovers[i]); err != nil {
			return nil, err
		} else if !same {
			findings[i].Verdict, findings[i].Reason = Inconclusive, "the pixel before it may have handed on another state"
		}
	}
	return &checked{results, findings, inputs, &c.judge.problem}, nil
}

// follow sweeps the lines of pixels, and puts the states that each is handed into inputs.
func (c *sweepChecker) follow(ctx context.Context, pixels []image.Point, inputs [][]float64) ([]handover, error) {
	back := image.Pt(0, -1)
	if job.AlongRows(c.plan.Job.Sweep) {
		back = image.Pt(-1, 0)
	}
	if job.Descends(c.plan.Job.Sweep) {
		back = back.Mul(-1)
	}
	var lines []int
	waiting := map[int][]int{} // the pixels that follow a place
	for i, pixel := range pixels {
		place, line := c.alongAndAcross(pixel.Add(back))
		lines, waiting[place] = append(lines, line), append(waiting[place], i)
	}
	slices.Sort(lines)
	lines = slices.Compact(lines)

	handovers := make([]handover, len(pixels))
	return handovers, c.sweeper.Follow(ctx, lines, func(place int, r *orbit.Results, next [][]float64) {
		for _, i := range waiting[place] {
			_, line := c.alongAndAcross(pixels[i])
			at, _ := slices.BinarySearch(lines, line)
			handovers[i] = handover{pixels[i].Add(back), r.Class[at], r.Period[at]}
			for k, v := range c.judge.problem.Inputs {
				if v.IsState && !math.IsNaN(next[v.Index][at]) {
					inputs[k][i] = next[v.Index][at]
				}
			}
		}
	})
}

// sameStart reports whether the stored run, too, started afresh or from a cycle of that period.
func (c *sweepChecker) sameStart(h handover) (bool, error) {
	if h.class == orbit.Pending {
		return true, nil
	}
	r := image.Rectangle{h.from, h.from.Add(image.Pt(1, 1))}
	class, err := store.Read[orbit.Class](c.store, store.Class, r)
	if err != nil {
		return false, err
	}
	period, err := store.Read[int32](c.store, store.Period, r)
	if err != nil {
		return false, err
	}
	return !h.class.Bounded() && !class[0].Bounded() || h.period > 0 && h.period == period[0], nil
}
