package viewer

import (
	"context"

	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/draw/plot"
)

// overlay holds the stored bifurcation curves, styled as in a figure.
type overlay struct {
	Lines  []shape `json:"lines"`
	Marks  []shape `json:"marks"`
	Legend []entry `json:"legend"`
}

type shape struct {
	X      []float64 `json:"x"`
	Y      []float64 `json:"y"`
	Colour string    `json:"colour"`
	Size   float64   `json:"size"` // a line's width or a mark's radius, in pixels
	Dashes []float64 `json:"dashes,omitempty"`
	Labels []string  `json:"labels,omitempty"`
}

func (v *scene) overlay(context.Context, *query) (any, error) {
	o := overlay{Lines: []shape{}, Marks: []shape{}, Legend: []entry{}}
	if v.store == nil {
		return o, nil
	}
	set, err := curves.Load(v.store)
	if set == nil {
		return o, err
	}
	f := plot.Figure{Panels: make([]plot.Panel, 1)}
	figure.AddCurves(&f, set)
	for _, line := range f.Panels[0].Lines {
		o.Lines = append(o.Lines, shape{X: line.X, Y: line.Y, Colour: cssColour(line.Colour), Size: 2.5 * line.Width.Points(), Dashes: dashesOf(&line)})
	}
	// The page draws every special point as a disc, and names its kind beneath the map.
	marks := shape{Colour: cssColour(nil), Size: 4}
	for _, point := range set.Specials {
		marks.X, marks.Y, marks.Labels = append(marks.X, point.At[0]), append(marks.Y, point.At[1]), append(marks.Labels, point.Type)
	}
	for _, item := range entriesOf(f.Panels[0].Legend) {
		if item.Line {
			o.Legend = append(o.Legend, item)
		}
	}
	if marks.X != nil {
		o.Marks, o.Legend = append(o.Marks, marks), append(o.Legend, entry{Label: "codimension two", Colour: marks.Colour, Mark: true})
	}
	return o, nil
}
