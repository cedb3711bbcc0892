package curves

import (
	"cmp"
	"context"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/store"
)

// styles gives each type a colour and a pattern, so that neither is needed alone.
var styles = map[bifurcation.Type]struct {
	label  string
	colour color.RGBA
	dashes []vg.Length
}{
	bifurcation.Fold:            {"fold", color.RGBA{0, 0, 0, 255}, nil},
	bifurcation.Transcritical:   {"transcritical", color.RGBA{0, 110, 70, 255}, figure.DashDot},
	bifurcation.Pitchfork:       {"pitchfork", color.RGBA{130, 30, 150, 255}, figure.DashDot},
	bifurcation.Flip:            {"flip", color.RGBA{0, 60, 200, 255}, figure.Dashed},
	bifurcation.NeimarkSacker:   {"Neimark–Sacker", color.RGBA{210, 20, 30, 255}, nil},
	bifurcation.BorderCollision: {"border collision", color.RGBA{120, 65, 0, 255}, []vg.Length{7, 1.5}},
}

// Style returns how a type of bifurcation is drawn and named in every figure.
func Style(t bifurcation.Type) (figure.Line, string) {
	style := styles[t]
	return figure.Line{Colour: style.colour, Dashes: style.dashes}, style.label
}

// symbols lists the marks of special points, in the order of a legend. A
// resonance has its name beside it instead.
var symbols = []struct {
	label string
	types []string
	shape figure.Shape
}{
	{"strong resonance", []string{"1:1", "1:2", "1:3", "1:4"}, figure.Disc},
	{"cusp", []string{"cusp"}, figure.Triangle},
	{"fold-flip", []string{"fold-flip"}, figure.Square},
	{"change of criticality", []string{"generalised-flip", "chenciner", "degenerate-pitchfork", "degenerate-transcritical"}, figure.Diamond},
	{"Neimark–Sacker and another", []string{"fold-neimark-sacker", "flip-neimark-sacker", "double-neimark-sacker"}, figure.Cross},
}

// Draw saves the period map of s with the curves over it, and returns the paths.
func (set *Set) Draw(ctx context.Context, s *store.Store, o figure.Options) ([]string, error) {
	layer, err := figure.NewLayer(&s.Spec, store.Period, nil, figure.SampleOf(ctx, s))
	if err != nil {
		return nil, err
	}
	o.Stem, o.NoBare = cmp.Or(o.Stem, Stem), true
	o.Decorate = func(_ string, f *figure.Figure) { set.Decorate(f) }
	return layer.Draw(ctx, s, o)
}

// Decorate draws the curves over a figure of their atlas, and adds them to its legend.
func (set *Set) Decorate(f *figure.Figure) {
	panel := &f.Panels[0]
	unstable := false
	for _, kind := range bifurcation.Types {
		style, label := Style(kind)
		style.Width = 0.8
		count := len(panel.Lines)
		for _, c := range set.Curves {
			if c.Type != kind {
				continue
			}
			line := style
			line.Halo = c.Attracting
			if c.Period > 1 {
				line.Width = 0.45
			}
			if !c.Attracting {
				line.Dashes, unstable = figure.Dotted, true
			}
			for _, at := range c.Points {
				line.X, line.Y = append(line.X, at[0]), append(line.Y, at[1])
			}
			panel.Lines = append(panel.Lines, line)
		}
		if len(panel.Lines) > count {
			panel.Legend = append(panel.Legend, figure.Entry{Label: label, Line: &style})
		}
	}
	if unstable {
		panel.Legend = append(panel.Legend, figure.Entry{Label: "of an unstable cycle", Line: &figure.Line{Dashes: figure.Dotted}})
	}
	set.markSpecials(panel)
	if slices.ContainsFunc(set.Curves, func(c bifurcation.Curve) bool { return c.Period > 1 }) {
		f.Caption += " Thick curves belong to fixed points, thin ones to cycles."
	}
}

func (set *Set) markSpecials(panel *figure.Panel) {
	for i, symbol := range symbols {
		ofFixed := figure.Marks{Shape: symbol.shape, Halo: true, Radius: 2.2}
		ofCycles := figure.Marks{Shape: symbol.shape, Halo: true, Radius: 1.2}
		for _, p := range set.Specials {
			if !slices.Contains(symbol.types, p.Type) {
				continue
			}
			marks := &ofCycles
			if p.Period == 1 {
				if marks = &ofFixed; i == 0 {
					marks.Labels = append(marks.Labels, p.Type)
				}
			}
			marks.X, marks.Y = append(marks.X, p.At[0]), append(marks.Y, p.At[1])
		}
		if len(ofFixed.X)+len(ofCycles.X) > 0 {
			panel.Marks = append(panel.Marks, ofCycles, ofFixed)
			panel.Legend = append(panel.Legend, figure.Entry{Label: symbol.label, Marks: &figure.Marks{Shape: symbol.shape, Radius: ofFixed.Radius}})
		}
	}
}
