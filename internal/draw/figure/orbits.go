package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/store"
)

const (
	defaultWindow = 120 // steps of a time series, unless three periods are more
	defaultShown  = 6   // states in a time series
	joinedPoints  = 300 // a portrait of no more, from the start on, joins them
)

// orbits gives traced orbits the methods that draw them.
type orbits struct{ *diagram.Orbits }

// Orbits draws the time series and the phase portrait of at least one orbit.
func Orbits(traced *diagram.Orbits) (series, portrait *plot.Figure) {
	o, kept := orbits{traced}, traced.Names()
	var shown []string
	for _, q := range o.Show {
		shown = append(shown, q.Name)
	}
	if shown == nil {
		shown = kept[:min(len(kept), defaultShown)]
	}
	var columns []int
	for _, name := range shown {
		columns = append(columns, slices.Index(kept, name))
	}
	return o.series(shown, columns), o.portrait(shown, columns)
}

func (o orbits) series(shown []string, columns []int) *plot.Figure {
	f, family := o.frame(), o.Tracks[0].Family
	f.SharedX, f.FrameWidth = true, wideFrame
	window, unit := defaultWindow, "step"
	if o.Substeps(family) > 1 {
		window = 12
	}
	if family.System.Clock != nil {
		unit = "forcing cycle"
	}
	for _, t := range o.Tracks {
		window = max(window, 3*t.Period)
	}
	window = min(cmp.Or(o.Window, window), o.Points) * o.Substeps(family)
	for i, column := range columns {
		panel := plot.Panel{Aspect: max(0.2, 0.45/math.Sqrt(float64(len(columns))))}
		var times, values [][]float64
		for k, t := range o.Tracks {
			n := min(window, len(t.Times))
			times, values = append(times, t.Times[:n]), append(values, t.Values[column][:n])
			panel.Lines = append(panel.Lines, plot.Line{X: times[k], Y: values[k], Colour: o.colour(k), Width: 0.4})
			if window <= 2*defaultWindow {
				panel.Marks = append(panel.Marks, plot.Marks{X: times[k], Y: values[k], Colour: o.colour(k), Radius: 0.9})
			}
		}
		panel.X, panel.Y = plot.Fit(unit, times...), plot.Fit(shown[i], values...)
		panel.X.Integer = true
		f.Panels = append(f.Panels, panel)
	}
	return f
}

// portrait draws the first two quantities against each other, or one against
// its next value.
func (o orbits) portrait(shown []string, columns []int) *plot.Figure {
	f := o.frame()
	var panel plot.Panel
	var xs, ys [][]float64
	for _, t := range o.Tracks {
		x, y := t.Values[columns[0]], t.Values[columns[min(1, len(columns)-1)]]
		if len(columns) == 1 && len(x) > 0 {
			x, y = x[:len(x)-1], y[1:]
		}
		xs, ys = append(xs, x), append(ys, y)
	}
	panel.X, panel.Y = plot.Fit(shown[0], xs...), plot.Fit("next "+shown[0], ys...)
	if len(shown) > 1 {
		panel.Y.Label = shown[1]
	}
	for k, t := range o.Tracks {
		x, y := distinct(xs[k], ys[k], panel.X, panel.Y)
		radius := min(2, max(0.3, 12/math.Sqrt(float64(len(x)))))
		if t.Skip == 0 && len(x) > 0 {
			if radius = min(radius, 1); len(xs[k]) <= joinedPoints && len(shown) > 1 {
				panel.Lines = append(panel.Lines, plot.Line{X: xs[k], Y: ys[k], Colour: plot.Mix(o.colour(k), plot.White, 0.6), Width: 0.3})
			}
			panel.Marks = append(panel.Marks, plot.Marks{X: x[:1], Y: y[:1], Colour: o.colour(k), Shape: plot.Ring, Radius: 2.5})
		}
		panel.Marks = append(panel.Marks, plot.Marks{X: x, Y: y, Colour: o.colour(k), Radius: vg.Length(radius)})
	}
	f.Panels = []plot.Panel{panel}
	if first := o.Tracks[0]; len(first.Times) > 0 {
		f.Caption += fmt.Sprintf(" Points %d to %d.", first.Skip, int(first.Times[len(first.Times)-1]))
		if first.Skip == 0 {
			f.Caption += " A ring marks the start."
		}
	}
	return f
}

// distinct keeps one point for each spot of a frame, so that a cycle draws a
// few points and not thousands.
func distinct(xs, ys []float64, across, up plot.Axis) (x, y []float64) {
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
func (o orbits) frame() *plot.Figure {
	f, family := new(plot.Figure), o.Tracks[0].Family
	parameters, start := family.Captions()
	if len(o.Tracks) > 1 {
		start, f.LegendTitle = nil, "Start ("+strings.Join(family.Names(family.States()), ", ")+")"
		for k, t := range o.Tracks {
			_, values := t.Family.Captions()
			label := "(" + report.Join(values, func(_ int, v store.Value) string { return v.Text }) + ")"
			f.Legend = append(f.Legend, plot.Entry{Label: label, Marks: &plot.Marks{Colour: o.colour(k)}})
		}
	}
	f.Caption = describe(family.Job.Model.Name(), parameters, start)
	return f
}

func (o orbits) colour(track int) color.RGBA {
	if len(o.Tracks) == 1 {
		return plainInk
	}
	return plot.DistinctColour(track)
}
