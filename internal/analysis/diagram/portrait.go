package diagram

import (
	"cmp"
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/export"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

const (
	orbitTable   = "orbit.csv"
	seriesStem   = "series"
	portraitStem = "portrait"

	defaultWindow = 120 // steps of a time series, unless three periods are more
	defaultShown  = 6   // states in a time series
	joinedPoints  = 300 // a portrait of no more, from the start on, joins them
)

// Orbits gathers orbits from several starts for a time series and a portrait.
type Orbits struct {
	Show      []Quantity // nil for the states
	Points    int        // of each orbit; forcing cycles, with a clock
	Window    int        // how many of those the time series shows; 0 to suit the orbit
	EveryStep bool       // with a clock, also keep the steps within each forcing cycle

	tracks []track
}

// track is the points of one orbit.
type track struct {
	family *job.Family
	period int
	skip   int
	times  []float64
	values [][]float64 // for each of Orbits.columns
}

// OrbitFiles returns the paths that Orbits.Save writes.
func (o Output) OrbitFiles() []string {
	return slices.Concat(o.pictures(seriesStem), o.pictures(portraitStem), []string{o.path(orbitTable)})
}

// Check refuses settings that cannot be met for so many starts of a family.
func (o *Orbits) Check(f *job.Family, starts int) error {
	size := float64(o.Points) * float64(o.substeps(f)) * float64(starts) * float64(len(o.columns(f))+8)
	if size > MaxValues {
		return usage.Errorf("the orbit would hold %.3g values, over the limit of %d; lower --points", size, MaxValues)
	}
	return f.CheckSteps("points", o.Points, 1)
}

func (o *Orbits) substeps(f *job.Family) int {
	if o.EveryStep {
		return f.System.ForcingPeriod()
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
func (o *Orbits) Add(ctx context.Context, solver orbit.Solver, f *job.Family, skip, period int) error {
	steps, err := solver.Trace(ctx, 1, nil, skip, o.Points)
	if err != nil {
		return err
	}
	columns, env, substeps := o.columns(f), f.Env(), o.substeps(f)
	radius := escapeRadius(f, env)
	t := track{family: f, period: period, skip: skip, values: make([][]float64, len(columns))}
	for k, step := range steps {
		if !loadState(env, step, 0, radius) {
			break
		}
		for substep := range substeps {
			if substep > 0 {
				env.Step()
			}
			appendValues(t.values, columns, env)
			t.times = append(t.times, float64(skip+k)+float64(substep)/float64(substeps))
		}
	}
	o.tracks = append(o.tracks, t)
	return nil
}

// Save writes the points as CSV, the time series and the portrait.
func (o *Orbits) Save(out Output) error {
	family := o.tracks[0].family
	kept := names(o.columns(family))
	header := []string{"start", "n"}
	for i := range header {
		for slices.Contains(kept, header[i]) {
			header[i] += "_"
		}
	}
	err := export.SaveTable(out.path(orbitTable), append(header, kept...), func(table *export.Table) error {
		for number, t := range o.tracks {
			for k, time := range t.times {
				table.Numbers(float64(number+1), time)
				for _, values := range t.values {
					table.Numbers(values[k])
				}
				table.EndRow()
			}
		}
		return nil
	})
	if err != nil || len(out.Formats) == 0 {
		return err
	}
	shown := kept[:min(len(kept), defaultShown)]
	if o.Show != nil {
		shown = names(o.Show)
	}
	var columns []int
	for _, name := range shown {
		columns = append(columns, slices.Index(kept, name))
	}
	if err := out.save(o.series(shown, columns), seriesStem); err != nil {
		return err
	}
	return out.save(o.portrait(shown, columns), portraitStem)
}

func (o *Orbits) series(shown []string, columns []int) *figure.Figure {
	f, family := o.frame(), o.tracks[0].family
	f.SharedX, f.FrameWidth = true, frameWidth
	window, unit := defaultWindow, "step"
	if o.substeps(family) > 1 {
		window = 12
	}
	if family.System.Clock != nil {
		unit = "forcing cycle"
	}
	for _, t := range o.tracks {
		window = max(window, 3*t.period)
	}
	window = min(cmp.Or(o.Window, window), o.Points) * o.substeps(family)
	for i, column := range columns {
		panel := figure.Panel{Aspect: max(0.2, 0.45/math.Sqrt(float64(len(columns))))}
		var times, values [][]float64
		for k, t := range o.tracks {
			n := min(window, len(t.times))
			times, values = append(times, t.times[:n]), append(values, t.values[column][:n])
			panel.Lines = append(panel.Lines, figure.Line{X: times[k], Y: values[k], Colour: o.colour(k), Width: 0.4})
			if window <= 2*defaultWindow {
				panel.Marks = append(panel.Marks, figure.Marks{X: times[k], Y: values[k], Colour: o.colour(k), Radius: 0.9})
			}
		}
		panel.X, panel.Y = figure.Fit(unit, times...), figure.Fit(shown[i], values...)
		panel.X.Integer = true
		f.Panels = append(f.Panels, panel)
	}
	return f
}

// portrait draws the first two quantities against each other, or one against
// its next value.
func (o *Orbits) portrait(shown []string, columns []int) *figure.Figure {
	f := o.frame()
	var panel figure.Panel
	var xs, ys [][]float64
	for _, t := range o.tracks {
		x, y := t.values[columns[0]], t.values[columns[min(1, len(columns)-1)]]
		if len(columns) == 1 && len(x) > 0 {
			x, y = x[:len(x)-1], y[1:]
		}
		xs, ys = append(xs, x), append(ys, y)
	}
	panel.X, panel.Y = figure.Fit(shown[0], xs...), figure.Fit("next "+shown[0], ys...)
	if len(shown) > 1 {
		panel.Y.Label = shown[1]
	}
	for k, t := range o.tracks {
		x, y := distinct(xs[k], ys[k], panel.X, panel.Y)
		radius := min(2, max(0.3, 12/math.Sqrt(float64(len(x)))))
		if t.skip == 0 && len(x) > 0 {
			if radius = min(radius, 1); len(xs[k]) <= joinedPoints && len(shown) > 1 {
				panel.Lines = append(panel.Lines, figure.Line{X: xs[k], Y: ys[k], Colour: figure.Mix(o.colour(k), white, 0.6), Width: 0.3})
			}
			panel.Marks = append(panel.Marks, figure.Marks{X: x[:1], Y: y[:1], Colour: o.colour(k), Shape: figure.Ring, Radius: 2.5})
		}
		panel.Marks = append(panel.Marks, figure.Marks{X: x, Y: y, Colour: o.colour(k), Radius: vg.Length(radius)})
	}
	f.Panels = []figure.Panel{panel}
	if first := o.tracks[0]; len(first.times) > 0 {
		f.Caption += fmt.Sprintf(" Points %d to %d.", first.skip, int(first.times[len(first.times)-1]))
		if first.skip == 0 {
			f.Caption += " A ring marks the start."
		}
	}
	return f
}

// distinct keeps one point for each spot of a frame, so that a cycle draws a
// few points and not thousands.
func distinct(xs, ys []float64, across, up figure.Axis) (x, y []float64) {
	const spots = 2048
	seen := map[[2]float64]bool{}
	for k := range xs {
		spot := [2]float64{math.Round(spots * xs[k] / (across.Hi - across.Lo)), math.Round(spots * ys[k] / (up.Hi - up.Lo))}
		if !seen[spot] {
			seen[spot] = true
			x, y = append(x, xs[k]), append(y, ys[k])
		}
	}
	return x, y
}

// frame returns a figure with the caption, and a legend if there are several starts.
func (o *Orbits) frame() *figure.Figure {
	f, family := new(figure.Figure), o.tracks[0].family
	parameters, start := family.Captions()
	if len(o.tracks) > 1 {
		start, f.LegendTitle = nil, "Start ("+strings.Join(names(states(family.System)), ", ")+")"
		for k, t := range o.tracks {
			_, values := t.family.Captions()
			f.Legend = append(f.Legend, figure.Entry{Label: tuple(values), Marks: &figure.Marks{Colour: o.colour(k)}})
		}
	}
	f.Caption = figure.Describe(family.Setup.Model.Name(), parameters, start)
	return f
}

func tuple(values []store.Value) string {
	var texts []string
	for _, v := range values {
		texts = append(texts, v.Text)
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

func (o *Orbits) colour(track int) color.RGBA {
	if len(o.tracks) == 1 {
		return plainInk
	}
	return figure.DistinctColour(track)
}
