package multistart

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// outlastTransients doubts chaos where other starts of the pixel end otherwise. Its last
// chaotic start gets the longest transient, and if that proves to be a transient, all get a longer one.
func (c *Counter) outlastTransients(ctx context.Context, pixels []*pixel) error {
	levels, timing := c.plan.Budget.Refine, c.plan.System.Timing()
	if levels == 0 {
		return nil
	}
	var mixed []*pixel
	tried := map[*pixel]int{}
	for _, p := range pixels {
		others := false
		for start, o := range p.outcomes {
			if o.Class() == orbit.Chaotic {
				tried[p] = start
			} else {
				others = true
			}
		}
		if _, chaos := tried[p]; chaos && others {
			mixed = append(mixed, p)
		}
	}
	budget := c.plan.Budget.AfterLongTransient(levels, timing)
	budget.Refine = 0
	if err := c.solve(ctx, budget, mixed, func(p *pixel, start int) bool { return start == tried[p] }); err != nil {
		return err
	}
	transient := slices.DeleteFunc(mixed, func(p *pixel) bool { return p.outcomes[tried[p]].Class() == orbit.Chaotic })
	budget = budget.AfterLongTransient(1, timing)
	return c.solve(ctx, budget, transient, func(p *pixel, start int) bool { return p.outcomes[start].Class() == orbit.Chaotic })
}
