package atlas

import (
	"context"
	"image"

	"github.com/dynatlas/dynatlas/internal/store"
)

// Result is an atlas on disk, finished or not. It holds no file open, and is
// safe for concurrent use. Pixel (0, 0) has the lowest x and the lowest y.
type Result struct{ store *store.Store }

// Open opens the result in the folder dir.
func Open(dir string) (*Result, error) {
	s, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	return &Result{s}, nil
}

// Bounds returns the rectangle of all the pixels.
func (r *Result) Bounds() image.Rectangle { return r.store.Tiles.Bounds() }

// Coordinates returns the value of the x axis in each column, and of the y axis in each row.
func (r *Result) Coordinates() (x, y []float64) {
	return r.store.X.Values(0, r.store.X.Size), r.store.Y.Values(0, r.store.Y.Size)
}

// Arrays returns the names of the arrays: "class", "period", "lyapunov1" and so on.
func (r *Result) Arrays() []string {
	var names []string
	for _, a := range r.store.Results() {
		names = append(names, a.Name)
	}
	return names
}

// Read returns an array's values in a rectangle within Bounds, row by row.
// Pending pixels are 0 in the arrays of whole numbers, and NaN in the others.
func (r *Result) Read(array string, pixels image.Rectangle) ([]float64, error) {
	return store.Read[float64](r.store, array, pixels)
}

// Pixel is what one orbit does.
type Pixel struct {
	Class    Class
	Period   int       // the least period, or 0 if there is none up to the limit
	Lyapunov []float64 // descending, natural log a step; NaN where they have no meaning
}

// At returns one pixel. It reads a whole tile, so use Read for many.
func (r *Result) At(column, row int) (Pixel, error) {
	results, err := r.store.ReadResults(image.Rect(column, row, column+1, row+1), nil)
	if err != nil {
		return Pixel{}, err
	}
	pixel := Pixel{Class: Class(results.Class[0]), Period: int(results.Period[0])}
	for _, exponents := range results.Lyapunov {
		pixel.Lyapunov = append(pixel.Lyapunov, exponents[0])
	}
	return pixel, nil
}

// Count returns the number of pixels in each class that occurs. Those of a
// damaged tile count as Pending.
func (r *Result) Count(ctx context.Context) (map[Class]int64, error) {
	survey, err := r.store.Survey(ctx)
	if err != nil {
		return nil, err
	}
	counts := map[Class]int64{}
	for class, pixels := range survey.Classes {
		if pixels > 0 {
			counts[Class(class)] = pixels
		}
	}
	return counts, nil
}
