// Package export writes an atlas in the formats of other programs. Each streams,
// in memory that does not grow with the atlas, and needs no seeking.
package export

import (
	"context"
	"image"
	"io"
	"iter"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Formats lists the formats, by their files' extensions.
var Formats = []string{"csv", "npz", "mat"}

// workingMemory bounds, in bytes, the values that are held at once.
const workingMemory = 64 << 20

// Exporter writes one store in one format.
type Exporter struct {
	Store *store.Store

	format string
	memory int

	// Progress, if set, hears how many values are written, of how many.
	Progress func(done, total int64)
	done     int64
}

// New returns a usage error if the format is unknown, or cannot hold s.
func New(s *store.Store, format string) (*Exporter, error) {
	if !slices.Contains(Formats, format) {
		return nil, usage.Errorf("the format is csv, npz or mat, not %q", format)
	}
	if format == "mat" {
		if err := checkMATLimit(&s.Spec); err != nil {
			return nil, err
		}
	}
	return &Exporter{Store: s, format: format, memory: workingMemory}, nil
}

// Bytes returns the least size that the export can have.
func (e *Exporter) Bytes() int64 {
	perPixel := 0
	for _, a := range e.Store.Results() {
		switch {
		case e.format == "csv":
			perPixel += len("nan,") + 2 // and a share of the axes
		case e.format == "mat" || a.Type == store.Float64:
			perPixel += a.Type.Size()
		}
	}
	return int64(perPixel) * e.Store.Pixels()
}

// Write writes the export.
func (e *Exporter) Write(ctx context.Context, w io.Writer) error {
	e.done = 0
	switch e.format {
	case "csv":
		return e.writeCSV(ctx, w)
	case "npz":
		return e.writeNPZ(ctx, w)
	}
	return e.writeMAT(ctx, w)
}

func (e *Exporter) advance(values int) {
	if e.done += int64(values); e.Progress != nil {
		e.Progress(e.done, e.Store.Pixels()*int64(len(e.Store.Results())))
	}
}

// rowPieces yields rectangles of at most so many pixels, which run through the
// atlas x fastest. They follow the tiles where they can, so that each chunk is
// decompressed once.
func rowPieces(t store.Tiling, pixels int) iter.Seq[image.Rectangle] {
	return func(yield func(image.Rectangle) bool) {
		width, height := min(t.Size.X, pixels), max(1, pixels/t.Size.X)
		for y := 0; y < t.Size.Y; {
			end := min(y+height, (y/t.Tile.Y+1)*t.Tile.Y, t.Size.Y)
			for x := 0; x < t.Size.X; x += width {
				if !yield(image.Rect(x, y, min(x+width, t.Size.X), end)) {
					return
				}
			}
			y = end
		}
	}
}

// writeArray writes an array's bytes, x fastest or y fastest.
func (e *Exporter) writeArray(ctx context.Context, w io.Writer, a store.Array, yFastest bool) error {
	switch a.Type {
	case store.Uint8:
		return writeValues[uint8](ctx, e, w, a, yFastest)
	case store.Int32:
		return writeValues[int32](ctx, e, w, a, yFastest)
	}
	return writeValues[float64](ctx, e, w, a, yFastest)
}

func writeValues[T store.Element](ctx context.Context, e *Exporter, w io.Writer, a store.Array, yFastest bool) error {
	swap := func(p image.Point) image.Point {
		if yFastest {
			return image.Pt(p.Y, p.X)
		}
		return p
	}
	var values, columns []T
	tiles := e.Store.Tiles
	for piece := range rowPieces(store.Tiling{Size: swap(tiles.Size), Tile: swap(tiles.Tile)}, e.memory/a.Type.Size()) {
		if err := ctx.Err(); err != nil {
			return err
		}
		r := image.Rectangle{Min: swap(piece.Min), Max: swap(piece.Max)}
		values = resized(values, r.Dx()*r.Dy())
		if err := store.ReadInto(e.Store, a.Name, r, values); err != nil {
			return err
		}
		if !yFastest {
			if _, err := w.Write(store.Bytes(values)); err != nil {
				return err
			}
		}
		// Transpose a few columns at a time, which share their cache lines.
		const batch = 8
		for first := 0; yFastest && first < r.Dx(); first += batch {
			count := min(batch, r.Dx()-first)
			columns = resized(columns, count*r.Dy())
			for y := range r.Dy() {
				for x, value := range values[y*r.Dx()+first:][:count] {
					columns[x*r.Dy()+y] = value
				}
			}
			if _, err := w.Write(store.Bytes(columns)); err != nil {
				return err
			}
		}
		e.advance(len(values))
	}
	return nil
}

func resized[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }

func classNames() []string {
	names := make([]string, orbit.ClassCount)
	for c := range names {
		names[c] = orbit.Class(c).String()
	}
	return names
}

// nameSet hands out names, each of which is used once.
type nameSet map[string]bool

func (s nameSet) claim(name string) string {
	for s[name] {
		name += "_"
	}
	s[name] = true
	return name
}
