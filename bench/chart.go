package bench

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/draw/plot"
)

// Draw saves a chart of the sound results of reports, with a colour for each report.
func Draw(path string, reports ...*Report) error {
	speeds := speedPanel(reports)
	if speeds.Marks == nil {
		return errors.New("there is no sound result to draw")
	}
	f := plot.Figure{Panels: []plot.Panel{speeds}}
	if scaling := scalingPanel(reports); len(scaling.Lines) > 1 {
		f.Panels = append(f.Panels, scaling)
	}
	for i, r := range reports {
		var text strings.Builder
		if len(reports) > 1 {
			f.Legend = append(f.Legend, plot.Entry{Label: r.Name, Marks: &plot.Marks{Colour: plot.DistinctColour(i)}})
			text.WriteString(r.Name + ": ")
		}
		r.writeHardware(&text)
		f.Caption += strings.ReplaceAll(text.String(), "\n  ", ". ")
	}
	f.Caption = strings.TrimSpace(f.Caption)
	return figure.Save(&f, path, plot.Style{})
}

// speedPanel has a row for each workload and engine. The speeds span decades, so they are dots and not bars.
func speedPanel(reports []*Report) plot.Panel {
	var p plot.Panel
	var rows []string
	least, greatest := math.Inf(1), 0.0
	for i, r := range reports {
		marks := plot.Marks{Colour: plot.DistinctColour(i), Radius: 2}
		for _, x := range r.Results {
			if !(x.PixelsPerSecond > 0) {
				continue
			}
			label := x.Workload + ", " + r.label(x)
			row := slices.Index(rows, label)
			if row < 0 {
				row, rows = len(rows), append(rows, label)
				p.Y.Ticks = append(p.Y.Ticks, plot.Tick{Value: -float64(row), Label: label})
			}
			marks.X, marks.Y = append(marks.X, x.PixelsPerSecond), append(marks.Y, -float64(row))
			if len(reports) == 1 {
				marks.Labels = append(marks.Labels, rate(x.PixelsPerSecond))
			}
			least, greatest = min(least, x.PixelsPerSecond), max(greatest, x.PixelsPerSecond)
		}
		if marks.X != nil {
			p.Marks = append(p.Marks, marks)
		}
	}
	p.X = plot.Axis{Label: "pixels a second", Lo: least / 3, Hi: greatest * 8, Log: true}
	p.Y.Lo, p.Y.Hi, p.Aspect = 0.3-float64(len(rows)), 0.9, 0.05*float64(len(rows)+1)
	for _, tick := range p.Y.Ticks {
		guide := plot.Line{X: []float64{p.X.Lo, p.X.Hi}, Y: []float64{tick.Value, tick.Value}, Colour: color.Gray{Y: 225}, Width: 0.3}
		p.Lines = append(p.Lines, guide)
	}
	return p
}

// scalingPanel draws speed-up against threads, over the line of perfect scaling.
func scalingPanel(reports []*Report) plot.Panel {
	p := plot.Panel{Aspect: 0.45, Lines: make([]plot.Line, 1)}
	most := 1.0
	for i, r := range reports {
		if len(r.Scaling) < 2 {
			continue
		}
		line := plot.Line{Colour: plot.DistinctColour(i)}
		for _, x := range r.Scaling {
			line.X, line.Y = append(line.X, float64(x.Threads)), append(line.Y, r.Scaling[0].Seconds/x.Seconds)
			most = max(most, float64(x.Threads))
		}
		p.Lines, p.Marks = append(p.Lines, line), append(p.Marks, plot.Marks{X: line.X, Y: line.Y, Colour: line.Colour, Radius: 2})
		p.X = plot.Axis{Label: fmt.Sprintf("threads of cpu, on %s", r.Scaling[0].Workload), Hi: 1.1 * most, Integer: true}
	}
	p.Y = plot.Axis{Label: "speed-up", Hi: 1.1 * most}
	p.Lines[0] = plot.Line{X: []float64{0, p.Y.Hi}, Y: []float64{0, p.Y.Hi}, Dashes: plot.Dotted}
	return p
}
