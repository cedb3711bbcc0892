package main

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// chooseCurves applies --curves. Without it, a plot of all of a result's figures
// includes that of its curves.
func (p *plotRequest) chooseCurves(s *store.Store, isSeries bool) error {
	everything := p.Layers == nil && !slices.Contains(plot.Formats, extensionOf(p.output))
	if isSeries && p.overlay {
		return usage.Errorf("--curves takes one atlas, not a series; name the folder of one of its members")
	}
	if isSeries || !p.overlay && !everything {
		return nil
	}
	set, err := curves.Load(s)
	switch {
	case err != nil:
		return err
	case !p.overlay:
		p.curves = set
	case set == nil:
		return usage.Errorf("%s has no curves yet; \"dynatlas curves %[1]s\" computes them", s.Dir)
	default:
		p.Curves = set
	}
	return nil
}

// drawCurves adds the figure of the curves to paths, if one was chosen.
func (p *plotRequest) drawCurves(ctx context.Context, s *store.Store, paths []string) ([]string, error) {
	if p.curves == nil {
		return paths, nil
	}
	o := p.Options
	o.Progress = nil
	more, err := figure.Curves(ctx, s, p.curves, o)
	return append(paths, more...), err
}
