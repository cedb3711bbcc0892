// Package curves finds the bifurcation curves of an atlas, and keeps them with it.
package curves

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/export"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/table"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

const (
	document     = "curves.json" // in the store
	curvesTable  = "curves.csv"
	specialTable = "curves_special.csv"
)

// Set holds the curves of one atlas, as its store and --json give them.
type Set bifurcation.Plane

// Options says which curves to look for.
type Options struct {
	Regions   int // how many of the largest periodic regions lend their cycles
	MaxPeriod int // of the cycles that are reached by doubling
	Unstable  bool
}

// Find continues the bifurcations across the plane of s. The pixels only
// suggest which cycles to start from.
func Find(ctx context.Context, s *store.Store, o Options) (*Set, error) {
	plan, err := job.FromSpec(&s.Spec)
	if err != nil {
		return nil, err
	}
	switch {
	case !slices.ContainsFunc(plan.Axes, func(v syntax.Var) bool { return !v.IsState }):
		return nil, usage.Errorf("the axes of %s are start values, and bifurcation curves need a parameter; give an atlas that map made", s.Dir)
	case len(plan.Axes) < 2:
		return nil, usage.Errorf("%s has one axis, and curves need two; to find the bifurcations along it: %s",
			s.Dir, plan.Job.CommandLine(job.Points, job.Source{Dir: s.Dir}))
	}
	g, err := takeSample(ctx, s)
	if err != nil {
		return nil, err
	}
	regions := g.regions()
	seeds, err := g.seeds(ctx, s, plan, regions[:min(o.Regions, len(regions))])
	if err != nil {
		return nil, err
	}
	plane, err := bifurcation.Curves(ctx, bifurcation.Map{System: plan.System, Fixed: plan.Fixed},
		bifurcation.Axis{Axis: plan.X, Var: plan.Axes[0]}, bifurcation.Axis{Axis: plan.Y, Var: plan.Axes[1]},
		bifurcation.CurveOptions{Seeds: seeds, MaxPeriod: o.MaxPeriod, Unstable: o.Unstable})
	switch {
	case o.Regions == 0 && (len(regions) > 0 || g.leftOut):
		plane.Doubt("with --regions 0, no cycle was taken from the atlas's periodic regions.")
		return (*Set)(&plane), err
	case len(regions) > o.Regions:
		plane.Doubt("the atlas has %d periodic regions, and cycles were taken from only %d of them, the largest. --regions takes more.", len(regions), o.Regions)
	}
	if g.leftOut {
		plane.Doubt("cycles are not taken from regions under %g%% of the plane, from periods over %d, or from unfinished tiles.", 100*smallestRegion, longestPeriod)
	}
	return (*Set)(&plane), err
}

// Load returns the curves that are kept with s, or nil if there are none.
func Load(s *store.Store) (*Set, error) {
	data, err := s.ReadDocument(document)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	set := new(Set)
	if err == nil {
		err = json.Unmarshal(data, set)
	}
	if err != nil {
		return nil, fmt.Errorf("the curves of %s are damaged (%w); to compute them again: %s", s.Dir, err, shell.Command("curves", s.Dir))
	}
	return set, nil
}

// Tables names the files that Set.Save writes in a result's folder.
var Tables = []string{curvesTable, specialTable}

// Save keeps the curves in s, writes them as CSV in its folder, and returns
// the paths of those files.
func (set *Set) Save(s *store.Store) ([]string, error) {
	data, err := json.Marshal(set)
	if err != nil {
		return nil, err
	}
	if err := s.WriteDocument(document, data); err != nil {
		return nil, err
	}
	paths := []string{filepath.Join(s.Dir, curvesTable), filepath.Join(s.Dir, specialTable)}
	x, y := s.Coordinates()
	err = export.SaveTable(paths[0], []string{x, y, "curve", "type", "period", "attracting"}, func(t *table.Writer) error {
		for i, c := range set.Curves {
			for _, at := range c.Points {
				t.Float(at[:]...).Int(i + 1).Text(string(c.Type)).Int(c.Period).Text(strconv.FormatBool(c.Attracting)).EndRow()
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return paths, export.SaveTable(paths[1], []string{x, y, "type", "period", "attracting"}, func(t *table.Writer) error {
		for _, p := range set.Specials {
			name := p.Type
			if strings.Contains(name, ":") {
				name = "resonance " + name // a spreadsheet would read 1:3 as a time
			}
			t.Float(p.At[:]...).Text(name).Int(p.Period).Text(strconv.FormatBool(p.Attracting)).EndRow()
		}
		return nil
	})
}
