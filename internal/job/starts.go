package job

import (
	"slices"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Scattered returns the states that differ among the starts of a pixel: those
// that have a range or are angles, and are not axes.
func (p *Plan) Scattered() []syntax.Var {
	return slices.DeleteFunc(p.States(), func(v syntax.Var) bool {
		state := p.System.States[v.Index]
		return state.Range == nil && state.Period == nil || slices.Contains(p.Axes, v)
	})
}

// checkStarts refuses the settings for several starts where they have no meaning.
func (p *Plan) checkStarts() error {
	switch j := p.Job; {
	case j.Starts == 0 && j.Seed != 0:
		return usage.Errorf("seed chooses among several starts a pixel, so it needs starts of 2 or more")
	case j.Starts > 0 && len(p.Scattered()) == 0:
		return usage.Errorf("all %d starts would be the same, as no state but an axis has a range: add one such as \"in [0, 1]\" to a state of %s",
			j.Starts, j.Model.Name())
	}
	return nil
}
