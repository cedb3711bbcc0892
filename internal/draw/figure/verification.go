package figure

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"path/filepath"
	"sync/atomic"

	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// VerificationFile names, in a result's folder, the figure of where the checked pixels lie.
const VerificationFile = "verify.png"

const (
	backdropSide = 1024 // the most pixels a side of the classes behind the marks
	mostAgreeing = 5000 // more marks of agreement would hide the rest
)

// Checked is the pixels of one verdict: how many there are, and where some of them lie.
type Checked struct {
	Count  int64
	Pixels []image.Point
}

func paleColour(c orbit.Class) color.RGBA { return plot.Mix(ClassColour(c), plot.White, 0.7) }

// backdrop paints the classes of s in pale colours, and reports which it shows.
func backdrop(ctx context.Context, s *store.Store) (*image.RGBA, *[orbit.ClassCount]atomic.Bool, error) {
	size, present := s.Tiles.Size, new([orbit.ClassCount]atomic.Bool)
	dots := image.Pt(min(size.X, backdropSide), min(size.Y, backdropSide))
	raster := image.NewRGBA(image.Rectangle{Max: dots})
	// Each tile paints the dots whose first pixel lies in it.
	firstDot := func(pixel, dots, pixels int) int { return (pixel*dots + pixels - 1) / pixels }
	return raster, present, s.EachTile(ctx, func(tile int) error {
		r := s.Tiles.Rect(tile)
		classes, err := store.Read[orbit.Class](s, store.Class, r)
		for v := firstDot(r.Min.Y, dots.Y, size.Y); err == nil && v < firstDot(r.Max.Y, dots.Y, size.Y); v++ {
			for u := firstDot(r.Min.X, dots.X, size.X); u < firstDot(r.Max.X, dots.X, size.X); u++ {
				x, y := u*size.X/dots.X-r.Min.X, v*size.Y/dots.Y-r.Min.Y
				if class := classes[y*r.Dx()+x]; class < orbit.ClassCount {
					present[class].Store(true)
					raster.SetRGBA(u, dots.Y-1-v, paleColour(class))
				}
			}
		}
		return err
	})
}

// Verification saves a figure of where the pixels lie that agree with a back
// end, are inconclusive and disagree, over the stored classes. It returns the path.
func Verification(ctx context.Context, s *store.Store, against string, verdicts [3]Checked) (string, error) {
	raster, present, err := backdrop(ctx, s)
	if err != nil {
		return "", err
	}
	panel := plot.Panel{X: axisOf(s.X), Y: axisOf(s.Y), Raster: raster}
	if s.Y.Name == "" {
		panel.Aspect = 0.15
	}
	legend := [...]plot.Entry{
		{Label: "agree", Marks: &plot.Marks{Colour: color.Gray{Y: 70}, Radius: 0.35}},
		{Label: "inconclusive", Marks: &plot.Marks{Colour: color.RGBA{0, 90, 181, 255}, Shape: plot.Ring, Radius: 1.6}},
		{Label: "disagree", Marks: &plot.Marks{Colour: color.RGBA{220, 50, 32, 255}, Shape: plot.Cross, Radius: 2, Halo: true}},
	}
	var checked int64
	for i, verdict := range verdicts {
		entry, marks := legend[i], *legend[i].Marks
		entry.Label, checked = fmt.Sprint(verdict.Count, " ", entry.Label), checked+verdict.Count
		for _, pixel := range verdict.Pixels {
			marks.X, marks.Y = append(marks.X, s.X.Value(pixel.X)), append(marks.Y, s.Y.Value(pixel.Y))
		}
		if i == 0 && verdict.Count > mostAgreeing {
			entry.Marks = nil
		} else {
			panel.Marks = append(panel.Marks, marks)
		}
		panel.Legend = append(panel.Legend, entry)
	}
	for class := range orbit.Class(orbit.ClassCount) {
		if present[class].Load() {
			panel.Legend = append(panel.Legend, plot.Entry{Label: class.String(), Colour: paleColour(class)})
		}
	}
	text := fmt.Sprintf("%s Checked against %s: %d pixels.", Caption(&s.Spec), against, checked)
	path := filepath.Join(s.Dir, VerificationFile)
	return path, Save(&plot.Figure{Panels: []plot.Panel{panel}, Caption: text}, path, plot.Style{})
}
