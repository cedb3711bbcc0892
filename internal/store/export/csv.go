package export

import (
	"cmp"
	"context"
	"io"
	"math"
	"runtime"
	"sync"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/table"
)

func (e *Exporter) writeCSV(ctx context.Context, w io.Writer) error {
	s, arrays := e.Store, csvColumns(&e.Store.Spec)
	x, y := s.Coordinates()
	// Formatting numbers is most of the work, so each core takes a batch of rows.
	const batch, mostCores = 1 << 12, 16
	texts := make([]table.Writer, min(runtime.GOMAXPROCS(0), mostCores))
	texts[0].Text(x, y)
	for _, a := range arrays {
		texts[0].Text(a.Name)
	}
	texts[0].EndRow()
	piece := csvPiece{arrays: arrays, values: make([][]float64, len(arrays))}
	for class := range piece.classes {
		piece.classes[class] = new(table.Writer).Text(orbit.Class(class).String()).Take()
	}
	xs := formatAll(s.X.Values(0, s.X.Size))
	for r := range rowPieces(s.Tiles, max(1, e.memory/8/len(arrays))) {
		pixels := r.Dx() * r.Dy()
		piece.xs, piece.ys = xs[r.Min.X:r.Max.X], formatAll(s.Y.Values(r.Min.Y, r.Max.Y))
		for i, a := range arrays {
			piece.values[i] = resized(piece.values[i], pixels)
			if err := store.ReadInto(s, a.Name, r, piece.values[i]); err != nil {
				return err
			}
		}
		for first := 0; first < pixels; first += batch * len(texts) {
			if err := ctx.Err(); err != nil {
				return err
			}
			var group sync.WaitGroup
			for i := range texts {
				group.Go(func() { piece.addRows(&texts[i], first+i*batch, min(first+(i+1)*batch, pixels)) })
			}
			group.Wait()
			for i := range texts {
				if err := texts[i].Flush(w); err != nil {
					return err
				}
			}
			e.advance(min(batch*len(texts), pixels-first) * len(arrays))
		}
	}
	return nil
}

// csvColumns puts the budgets last, so that a script that counts the columns of an
// atlas without them finds each in the same place.
func csvColumns(spec *store.Spec) []store.Array {
	var first, last []store.Array
	for _, a := range spec.Results() {
		if a.Name == store.Transient || a.Name == store.Steps {
			last = append(last, a)
		} else {
			first = append(first, a)
		}
	}
	return append(first, last...)
}

// csvPiece is a rectangle of the atlas.
type csvPiece struct {
	arrays  []store.Array
	xs, ys  []table.Cells
	classes [math.MaxUint8 + 1]table.Cells
	values  [][]float64
}

func (p *csvPiece) addRows(to *table.Writer, first, end int) {
	out := *to // a copy, since the writers of all the cores share a line of the cache
	out.InFull = true
	for pixel := first; pixel < end; pixel++ {
		out.Repeat(p.xs[pixel%len(p.xs)]).Repeat(p.ys[pixel/len(p.xs)])
		for i, a := range p.arrays {
			switch value := p.values[i][pixel]; {
			case a.Name == store.Class:
				out.Repeat(p.classes[uint8(value)])
			case a.Type != store.Float64:
				out.Int(int(value))
			default:
				out.Float(value)
			}
		}
		out.EndRow()
	}
	*to = out
}

func formatAll(values []float64) []table.Cells {
	cells, out := make([]table.Cells, len(values)), table.Writer{InFull: true}
	for i, value := range values {
		cells[i] = out.Float(value).Take()
	}
	return cells
}

// SaveTable writes the CSV file of an analysis atomically. fill adds the rows beneath the header.
func SaveTable(path string, header []string, fill func(*table.Writer) error) error {
	return store.WriteFile(path, func(w io.Writer) error {
		out := &table.Writer{Out: w, InFull: true, UnsignedZero: true}
		out.Text(header...).EndRow()
		return cmp.Or(fill(out), out.Flush(w))
	})
}
