package basin

import (
	"context"
	"image"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Compute returns the basins of a small plan with no store: the attractors by
// falling share, and the id and the class of each pixel, x fastest.
func Compute(ctx context.Context, plan *job.Plan, device orbit.Engine) (attractors []Basin, ids []int32, classes []orbit.Class, err error) {
	host, done, err := OpenHost(device, 0)
	if err != nil {
		return nil, nil, nil, err
	}
	defer done()
	c, err := Survey(ctx, host, WindowOf(plan))
	if err != nil {
		return nil, nil, nil, err
	}
	assigner, err := NewAssigner(ctx, device, host, WindowOf(plan), c, false)
	if err != nil {
		return nil, nil, nil, err
	}
	defer assigner.Close()
	total := plan.X.Size * plan.Y.Size
	t, err := assigner.Assign(ctx, total, plan.Inputs(image.Rect(0, 0, plan.X.Size, plan.Y.Size)))
	if err != nil {
		return nil, nil, nil, err
	}
	all := setOf(&c.space, mergeCapacity, c.Attractors)
	members := append([]int{none}, count(len(c.Attractors))...) // by label
	for _, a := range t.Finds.Attractors {
		members = append(members, all.add(a))
	}
	pixels := make([]int64, len(all.members))
	for _, label := range t.Label {
		if members[label] != none {
			pixels[members[label]]++
		}
	}
	attractors, idOf := all.rank(pixels, int64(total))
	for k, label := range t.Label {
		if t.Label[k] = 0; members[label] != none {
			t.Label[k] = idOf[members[label]]
		}
	}
	return attractors, t.Label, t.Results.Class, nil
}
