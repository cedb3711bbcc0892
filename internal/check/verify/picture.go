package verify

import (
	"fmt"
	"image"
	"image/color"

	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// FigureName is the file, in a result's folder, that shows where the checked pixels lie.
const FigureName = "verify.png"

const (
	backdropSide = 1024 // the most pixels a side of the classes behind the marks
	markCells    = 128  // a side; each cell shows one pixel of each verdict at most
	mostAgreeing = 5000 // more marks of agreement would hide the rest
)

// picture gathers where the checked pixels lie, in a fixed amount of memory.
type picture struct {
	size     image.Point
	backdrop *image.RGBA
	present  [orbit.ClassCount]int64
	marks    [Disagree + 1][]image.Point
	taken    [Disagree + 1][markCells][markCells]bool
}

func newPicture(size image.Point) *picture {
	return &picture{size: size, backdrop: image.NewRGBA(image.Rect(0, 0, min(size.X, backdropSide), min(size.Y, backdropSide)))}
}

func paleColour(c orbit.Class) color.RGBA {
	return figure.Mix(figure.ClassColour(c), color.RGBA{255, 255, 255, 255}, 0.7)
}

// addClasses paints the dots of the backdrop whose first pixel lies in r.
func (p *picture) addClasses(r image.Rectangle, classes []orbit.Class) {
	dots := p.backdrop.Rect.Size()
	firstDot := func(pixel, dots, pixels int) int { return (pixel*dots + pixels - 1) / pixels }
	for v := firstDot(r.Min.Y, dots.Y, p.size.Y); v < firstDot(r.Max.Y, dots.Y, p.size.Y); v++ {
		for u := firstDot(r.Min.X, dots.X, p.size.X); u < firstDot(r.Max.X, dots.X, p.size.X); u++ {
			x, y := u*p.size.X/dots.X-r.Min.X, v*p.size.Y/dots.Y-r.Min.Y
			if class := classes[y*r.Dx()+x]; class < orbit.ClassCount {
				p.present[class]++
				p.backdrop.SetRGBA(u, dots.Y-1-v, paleColour(class))
			}
		}
	}
}

func (p *picture) mark(pixel image.Point, v Verdict) {
	if taken := &p.taken[v][pixel.Y*markCells/p.size.Y][pixel.X*markCells/p.size.X]; !*taken {
		*taken, p.marks[v] = true, append(p.marks[v], pixel)
	}
}

// Draw saves a figure of where the checked pixels lie, over the stored classes.
func (r *Report) Draw(path string) error {
	s, p := r.trial.store, r.picture
	panel := figure.Panel{X: figure.AxisOf(s.X), Y: figure.AxisOf(s.Y), Raster: p.backdrop}
	if s.Y.Name == "" {
		panel.Aspect = 0.15
	}
	styles := [...]figure.Marks{
		Agree:        {Colour: color.Gray{Y: 70}, Radius: 0.35},
		Inconclusive: {Colour: color.RGBA{0, 90, 181, 255}, Shape: figure.Ring, Radius: 1.6},
		Disagree:     {Colour: color.RGBA{220, 50, 32, 255}, Shape: figure.Cross, Radius: 2, Halo: true},
	}
	for v, count := range []int64{r.Agree, r.Inconclusive, r.Disagree} {
		marks, entry := styles[v], figure.Entry{Label: fmt.Sprintf("%d %v", count, Verdict(v))}
		if Verdict(v) != Agree || count <= mostAgreeing {
			for _, pixel := range p.marks[v] {
				marks.X, marks.Y = append(marks.X, s.X.Value(pixel.X)), append(marks.Y, s.Y.Value(pixel.Y))
			}
			panel.Marks, entry.Marks = append(panel.Marks, marks), &styles[v]
		}
		panel.Legend = append(panel.Legend, entry)
	}
	for class, dots := range p.present {
		if dots > 0 {
			panel.Legend = append(panel.Legend, figure.Entry{Label: orbit.Class(class).String(), Colour: paleColour(orbit.Class(class))})
		}
	}
	f := figure.Figure{
		Panels:  []figure.Panel{panel},
		Caption: fmt.Sprintf("%s Checked against %s: %d pixels.", figure.Caption(&s.Spec), r.Against.Backend, r.Checked),
	}
	return f.Save(path, figure.Style{})
}
