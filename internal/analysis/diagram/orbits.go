package diagram

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store/export"
	"github.com/dynatlas/dynatlas/internal/text/table"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// OrbitTable names the file that Orbits.SaveTable writes.
const OrbitTable = "orbit.csv"

// Orbits gathers orbits from several starts for a time series and a portrait.
type Orbits struct {
	Show      []Quantity // nil for the states
	Points    int        // of each orbit; forcing cycles, with a clock
	Window    int        // how many of those the time series shows; 0 to suit the orbit
	EveryStep bool       // with a clock, also keep the steps within each forcing cycle

	Tracks []Track
}

// Track is the points of one orbit.
type Track struct {
	Family *job.Family
	Period int // of its cycle, or 0
	Skip   int // the step of its first point
	Times  []float64
	Values [][]float64 // for each of Orbits.Names
}

// Check refuses settings that cannot be met for so many starts of a family.
func (o *Orbits) Check(f *job.Family, starts int) error {
	size := float64(o.Points) * float64(o.Substeps(f)) * float64(starts) * float64(len(o.columns(f))+8)
	if size > MaxValues {
		return usage.Errorf("the orbit would hold %.3g values, over the limit of %d; lower --points", size, MaxValues)
	}
	return f.CheckSteps("points", o.Points, 1)
}

// Substeps returns how many points are kept of each forcing cycle.
func (o *Orbits) Substeps(f *job.Family) int {
	if o.EveryStep {
		return f.System.Timing().Steps(1)
	}
	return 1
}

// columns returns what is kept of an orbit: its states, and what else is shown.
func (o *Orbits) columns(f *job.Family) []Quantity {
	columns := states(f.System)
	for _, q := range o.Show {
		if !slices.Contains(names(columns), q.Name) {
			columns = append(columns, q)
		}
	}
	return columns
}

// Add traces the orbit of a family from step skip on, until it escapes. period
// is that of its cycle, or 0.
func (o *Orbits) Add(ctx context.Context, tracer trace.Tracer, f *job.Family, skip, period int) error {
	columns, env, substeps := o.columns(f), f.Env(), o.Substeps(f)
	radius := f.Problem().EscapeRadius(env)
	t := Track{Family: f, Period: period, Skip: skip, Values: make([][]float64, len(columns))}
	err := tracer.Follow(ctx, tracer.Start(nil), skip, o.Points, func(point []float64) bool {
		if !loadState(env, point, radius) {
			return false
		}
		k := len(t.Times) / substeps
		for substep := range substeps {
			if substep > 0 {
				env.Step()
			}
			appendValues(t.Values, columns, env)
			t.Times = append(t.Times, float64(skip+k)+float64(substep)/float64(substeps))
		}
		return true
	})
	o.Tracks = append(o.Tracks, t)
	return err
}

// Names returns the names of what the tracks hold: the states, and what else is shown.
func (o *Orbits) Names() []string { return names(o.columns(o.Tracks[0].Family)) }

// SaveTable writes the points as CSV in a folder.
func (o *Orbits) SaveTable(dir string) error {
	kept := o.Names()
	header := []string{"start", "n"}
	for i := range header {
		for slices.Contains(kept, header[i]) {
			header[i] += "_"
		}
	}
	return export.SaveTable(filepath.Join(dir, OrbitTable), append(header, kept...), func(out *table.Writer) error {
		for number, t := range o.Tracks {
			for k, time := range t.Times {
				out.Int(number + 1).Float(time)
				for _, values := range t.Values {
					out.Float(values[k])
				}
				out.EndRow()
			}
		}
		return nil
	})
}
